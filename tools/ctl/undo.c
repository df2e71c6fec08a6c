/* The verbs that list the imports and take back a mistake: imports and undo. */
#include <string.h>

#include "ctl/client.h"
#include "print.h"
#include "text/device_text.h"
#include "text/words.h"

static void print_imports(const json_t *answer)
{
    const json_t *imports = member(answer, "imports");

    if (json_array_size(imports) == 0) {
        puts("Nothing has been imported.");
        return;
    }

    struct print_table table = print_table_new(WORDS(">ID", "IMPORTED", "BY", ">ROWS", ">DEVICES",
                                                     ">NEW", "FROM", "TO", "?UNDONE", "FILE"));

    for (size_t i = 0; i < json_array_size(imports); i++) {
        const json_t *import = json_array_get(imports, i);

        print_cell(&table, "%.0f", member_number(import, "id"));
        print_cell(&table, "%s", member_text(import, "time"));
        print_cell(&table, "%s", member_text(import, "actor"));
        print_cell(&table, "%s", print_fixed(member_number(import, "rows"), 0, "").text);
        print_cell(&table, "%s", print_fixed(member_number(import, "devices"), 0, "").text);
        print_cell(&table, "%s", print_fixed(member_number(import, "new_devices"), 0, "").text);
        print_cell(&table, "%.10s", member_text(import, "from"));
        print_cell(&table, "%.10s", member_text(import, "to"));
        print_cell(&table, "%.10s", member_text(import, "undone"));
        print_cell(&table, "%s", member_text(import, "name"));
    }
    print_table(&table);
}

static int run_imports(struct command *command)
{
    return command_print(command, client_list(command, "imports", ""), print_imports);
}

const struct verb verb_imports = {
    .name = "imports",
    .operands = "",
    .summary = "List the imports, with the ids that `undo import` takes",
    .help = "FROM and TO are the dates that a file's rows cover. NEW counts the devices that it "
            "created.\n"
            "\nExample: lifetimectl imports\n",
    .run = run_imports,
};

static void print_undone_import(const json_t *answer)
{
    struct print_table table = { 0 };

    print_pair(&table, "Undone", "import %.0f, %s", member_number(answer, "id"),
               member_text(answer, "name"));
    print_pair(&table, "Rows", "%.0f, from %s to %s", member_number(answer, "rows"),
               member_text(answer, "from"), member_text(answer, "to"));
    print_pair(&table, "Devices removed", "%.0f", member_number(answer, "removed_devices"));
    print_pair(&table, "Replacements removed", "%.0f",
               member_number(answer, "removed_replacements"));
    print_table(&table);
}

static void print_undone_replacement(const json_t *answer)
{
    struct print_table table = { 0 };

    if (json_is_null(member(answer, "replacement"))) {
        puts("The agent's end-of-life alarm is raised again.");
        return;
    }
    if (!json_is_true(member(answer, "unit_restored"))) {
        puts("The operator's account of the swap is taken back. The replacement stays, because a "
             "poll saw it.");
        return;
    }
    print_pair(&table, "Undone", "the replacement in %s, at %s", device_text_name(answer, "id"),
               member_text(answer, "replacement.time"));
    print_pair(&table, "Back in place", "serial %s, part %s, with its history before and since",
               member_text(answer, "replacement.old.serial"),
               member_text(answer, "replacement.old.part"));
    print_table(&table);
}

static int run_undo(struct command *command)
{
    const char *what = command->operands.at[0];
    const char *subject = client_escape(command, command->operands.at[1]);
    bool is_import = strcmp(what, "import") == 0;

    if (!is_import && words_find(WORDS("replace", "replacement"), what) < 0)
        return command_usage_error(
            command,
            "undo does not know \"%.40s\"; write `lifetimectl undo import ID` "
            "or `lifetimectl undo replace DEVICE`",
            what);

    const char *path = is_import ? arena_printf(&command->arena, "imports/%s", subject)
                                 : arena_printf(&command->arena, "devices/%s/replace", subject);

    command->slow_answer = true;
    return command_print(command, client_call(command, "DELETE", path, NULL),
                         is_import ? print_undone_import : print_undone_replacement);
}

const struct verb verb_undo = {
    .name = "undo",
    .operands = "import ID | replace DEVICE",
    .summary = "Take back an import, or a device's last replacement",
    .min_operands = 2,
    .max_operands = 2,
    .help =
        "Figures, forecasts and alarms become what they would be without the mistake. The audit "
        "trail keeps\n"
        "both the mistake and its undoing. If an undo is impossible, it says why and changes "
        "nothing.\n"
        "`lifetimectl imports` lists the ids. Needs an admin token.\n"
        "\nExamples: lifetimectl undo import 3\n"
        "          lifetimectl undo replace ams-ila-01\n",
    .run = run_undo,
};
