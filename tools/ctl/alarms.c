/* The verbs for alarms. */
#include "ctl/client.h"
#include "ctl/print.h"
#include "text/words.h"

static void print_alarms(const json_t *list)
{
    size_t i;
    json_t *alarm;

    if (!json_array_size(member(list, "alarms"))) {
        puts("No alarms.");
        return;
    }

    struct print_table table =
        print_table_new(WORDS(">ID", "SEVERITY", "TYPE", "RESOURCE", "RAISED", ""));

    json_array_foreach (member(list, "alarms"), i, alarm) {
        print_cell(&table, "%.0f", member_number(alarm, "id"));
        print_cell(&table, "%s",
                   json_is_true(member(alarm, "cleared")) ? "cleared"
                                                          : member_text(alarm, "severity"));
        print_cell(&table, "%s", member_text(alarm, "type"));
        print_cell(&table, "%s", member_text(alarm, "resource"));
        print_cell(&table, "%s", member_text(alarm, "raised"));
        print_cell(&table, "%s", member_text(alarm, "text"));
    }
    table.note = true;
    print_table(&table);
    print_remainder(list, "alarms");
}

static int run_alarms(struct command *command)
{
    return command_print(command,
                         client_list(command, "alarms", client_query(command, WORDS("limit"))),
                         print_alarms);
}

const struct verb verb_alarms = {
    .name = "alarms",
    .operands = "",
    .summary = "List the alarms, worst first, with what to do about each",
    .options = WORDS("all", "resource=", "type=", "severity=", "limit="),
    .help = "  --all            cleared ones too\n"
            "  --resource ID    only those of one device or agent\n"
            "  --type TYPE      such as laser-wear\n"
            "  --severity WORD  warning, minor, major or critical\n"
            "  --limit N        only the first N\n",
    .run = run_alarms,
};
