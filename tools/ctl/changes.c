/* The verbs that override a device's parameters and import history: set and import. */
#include <errno.h>
#include <string.h>

#include "ctl/client.h"
#include "print.h"
#include "model/hardware.h"
#include "text/device_text.h"
#include "text/number.h"
#include "text/utf8.h"
#include "text/words.h"

static json_t *parse_value(const char *text)
{
    double number;

    if (words_find(WORDS("none", "null"), text) >= 0)
        return json_null();
    return number_parse(text, &number) ? json_real(number) : json_string(text);
}

/* Sets a member by a dotted path such as "a.b.c", and creates the nested objects as needed.
 * Takes over the reference to `value`. */
static void set_nested(json_t *object, const char *path, json_t *value)
{
    for (const char *dot = strchr(path, '.'); dot; dot = strchr(path, '.')) {
        size_t length = (size_t)(dot - path);

        if (!json_is_object(json_object_getn(object, path, length)))
            json_object_setn_new(object, path, length, json_object());
        object = json_object_getn(object, path, length);
        path = dot + 1;
    }
    json_object_set_new(object, path, value);
}

static void print_set(const json_t *answer)
{
    if (member(answer, "changed")) {
        printf("Changed %.0f devices.\n", member_number(answer, "changed"));
        return;
    }

    const char *name = device_text_name(answer, "id");
    char shown[1024];

    printf("Changed %s.\n", utf8_printable(shown, sizeof shown, name, strlen(name)));
    print_lasers(member(answer, "lasers"));
}

/* Tells KEY=VALUE from a device whose name has an equals sign, such as "bs-1:Cell=2". The only key
 * that can hold a colon is one with a laser's name in it. */
static bool is_setting(const char *operand)
{
    static const char lasers[] = "lasers.";

    if (!strchr(operand, '='))
        return false;
    return strcspn(operand, "=") < strcspn(operand, ":") ||
           !strncmp(operand, lasers, strlen(lasers));
}

/* Builds the body of the PATCH request from the KEY=VALUE operands and the options for limits. */
static json_t *build_patch(struct command *command)
{
    const char *laser = command_option(command, "laser");
    json_t *patch = json_object();
    json_t *limits = json_object();

    VEC_EACH (operand, command->operands) {
        if (!is_setting(*operand))
            continue;

        const char *equals = strchr(*operand, '=');
        const char *key = arena_strndup(&command->arena, *operand, (size_t)(equals - *operand));
        bool is_limit = words_find(limit_names, key) >= 0;

        set_nested(is_limit ? limits : patch, key, parse_value(equals + 1));
    }
    VEC_EACH (option, command->options)
        if (words_find(limit_names, option->name) >= 0)
            json_object_set_new(limits, option->name, parse_value(option->value));
    if (json_object_size(limits)) {
        if (laser)
            json_object_set_new(patch, "lasers", json_pack("{sO}", laser, limits));
        else
            json_object_set(patch, "laser", limits);
    }
    json_decref(limits);
    return patch;
}

static int run_set(struct command *command)
{
    json_t *patch = build_patch(command);
    const char *filter = client_query(command, WORDS("laser", "bol", "threshold", "max"));
    const char *id = NULL;
    size_t targets = *filter ? 1 : 0;

    VEC_EACH (operand, command->operands) {
        if (!is_setting(*operand)) {
            id = *operand;
            targets++;
        }
    }
    if (!json_object_size(patch) || targets != 1) {
        json_decref(patch);
        return command_usage_error(
            command, "give one device or a filter, and what to set; see `lifetimectl set --help`");
    }

    const char *path = id ? arena_printf(&command->arena, "devices/%s", client_escape(command, id))
                          : arena_printf(&command->arena, "devices?%s", filter);

    return command_print(command, client_call(command, "PATCH", path, patch), print_set);
}

const struct verb verb_set = {
    .name = "set",
    .operands = "[DEVICE] [KEY=VALUE...]",
    .summary = "Set a device's thresholds or other figures, in place of its model's",
    .max_operands = 64,
    .options = WORDS("bol=", "threshold=", "max=", "laser=", "kind=", "agent=", "model=", "part=",
                     "label=", "q="),
    .help = "  --bol N, --threshold N, --max N  limits for its lasers\n"
            "  --laser NAME                     for that laser alone\n"
            "  KEY=VALUE                        any key of a model, such as chi=3\n"
            "  --kind, --agent, --model, --part, --label, -q\n"
            "                                   in place of DEVICE: all that `devices` lists with "
            "these\n"
            "\nThe value none removes a setting. Needs an admin token.\n"
            "\nExample: lifetimectl set ams-ila-01 --threshold 640\n",
    .run = run_set,
};

enum { MAX_NEW_SHOWN = 10 };

static void print_new_devices(struct print_table *table, const json_t *answer)
{
    const json_t *ids = member(answer, "new_device_ids");
    size_t shown = MIN(json_array_size(ids), MAX_NEW_SHOWN);
    double others = member_number(answer, "new_devices") - (double)shown;
    struct buf text = { 0 };

    for (size_t i = 0; i < shown; i++)
        buf_join(&text, ", ", json_string_value(json_array_get(ids, i)));
    if (others > 0)
        buf_printf(&text, ", and %.0f more", others);
    if (shown > 0)
        print_pair(table, "New", "%s", text.data);
    buf_free(&text);
}

static void print_import(const json_t *answer)
{
    bool is_dry_run = json_is_true(member(answer, "dry_run"));
    struct print_table table = { 0 };

    if (member_number(answer, "rows") == 0) {
        puts("Nothing was imported: the file has a header, but no rows.");
        return;
    }
    print_pair(&table, is_dry_run ? "Would import" : "Imported", "%.0f rows, from %s to %s",
               member_number(answer, "rows"), member_text(answer, "from"),
               member_text(answer, "to"));
    print_pair(&table, "Devices", "%.0f, of which %.0f new", member_number(answer, "devices"),
               member_number(answer, "new_devices"));
    print_new_devices(&table, answer);
    if (json_array_size(member(answer, "unmatched_devices"))) {
        print_pair(&table, "Not polled", "%s",
                   print_joined(&table, member(answer, "unmatched_devices")));
        print_tint(&table, TINT_WARNING);
        print_pair(
            &table, "",
            "Their agents have reported no such id or name; compare with `lifetimectl devices`.");
    }
    if (json_object_size(member(answer, "other_serials"))) {
        print_pair(&table, "Other serials", "%s",
                   print_joined(&table, member(answer, "other_serials")));
        print_tint(&table, TINT_WARNING);
        print_pair(&table, "",
                   "These devices have not had that serial, so it counts as another unit.");
    }
    print_pair(&table, "States", "%.0f", member_number(answer, "states"));
    print_pair(&table, "Counter rows", "%.0f", member_number(answer, "counters"));
    print_pair(&table, "Readings", "%.0f, and %.0f that are not wear, being taken asleep or dark",
               member_number(answer, "readings"), member_number(answer, "resting_readings"));
    if (member_number(answer, "resting_readings") > 0 && member_number(answer, "readings") == 0)
        print_pair(&table, "", "That is all of them. Are the currents in mA, and not in A?");
    if (json_is_string(member(answer, "final_before")))
        print_pair(&table, "Retention",
                   "days before %.10s that were already summarised stay as they were",
                   member_text(answer, "final_before"));
    if (json_array_size(member(answer, "ignored_columns")))
        print_pair(&table, "Not taken", "the columns %s",
                   print_joined(&table, member(answer, "ignored_columns")));
    if (is_dry_run)
        print_pair(&table, "Dry run", "Nothing was changed.");
    else if (json_is_integer(member(answer, "id")))
        print_pair(&table, "To take it back", "lifetimectl undo import %.0f",
                   member_number(answer, "id"));
    print_table(&table);
}

static int run_import(struct command *command)
{
    const char *path = command->operands.at[0];
    const char *zone = command_option(command, "timezone");
    const char *order = command_option(command, "date_order");
    FILE *file = strcmp(path, "-") ? fopen(path, "rbe") : stdin;

    if (!file) {
        diag_fail(&command->err, (struct place){ path, 0 }, "cannot be read: %s; check the path",
                  strerror(errno));
        return EXIT_FAILURE;
    }

    json_t *answer = client_upload(
        command,
        arena_printf(&command->arena, "import?name=%s&timezone=%s&date_order=%s%s",
                     client_escape(command, path), client_escape(command, zone ? zone : ""),
                     client_escape(command, order ? order : ""),
                     command_option(command, "dry_run") ? "&dry_run=true" : ""),
        file);

    if (file != stdin)
        fclose(file);
    return command_print(command, answer, print_import);
}

const struct verb verb_import = {
    .name = "import",
    .operands = "FILE",
    .summary = "Import states, readings or counters from a CSV file",
    .min_operands = 1,
    .max_operands = 1,
    .options = WORDS("timezone=", "date_order=", "dry_run"),
    .help = "  --timezone ZONE       of times that state none, as Europe/Berlin or +01:00 (default "
            "UTC)\n"
            "  --date-order dmy|mdy  where a date like 03/04/2025 could be either\n"
            "  --dry-run             check the file and report on it, but change nothing\n"
            "\nAll of the file is kept, or nothing. Importing it twice changes nothing. A FILE of "
            "- is the\n"
            "standard input. Needs an admin token.\n"
            "\nExample: lifetimectl import history.csv --timezone Europe/Amsterdam\n",
    .run = run_import,
};
