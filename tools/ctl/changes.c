/* The verbs that set thresholds and import history. */
#include <errno.h>
#include <string.h>

#include "ctl/client.h"
#include "print.h"
#include "model/hardware.h"
#include "text/number.h"
#include "text/words.h"

static json_t *value_of(const char *text)
{
    double number;

    if (words_find(WORDS("none", "null"), text) >= 0)
        return json_null();
    return number_parse(text, &number) ? json_real(number) : json_string(text);
}

/* Sets "a.b.c" in nested objects. */
static void put(json_t *object, const char *path, size_t length, json_t *value)
{
    for (const char *dot; (dot = memchr(path, '.', length));
         length -= (size_t)(dot + 1 - path), path = dot + 1) {
        if (!json_is_object(json_object_getn(object, path, (size_t)(dot - path))))
            json_object_setn_new(object, path, (size_t)(dot - path), json_object());
        object = json_object_getn(object, path, (size_t)(dot - path));
    }
    json_object_setn_new(object, path, length, value);
}

static void print_set(const json_t *answer)
{
    if (member(answer, "changed")) {
        printf("Changed %.0f devices.\n", member_number(answer, "changed"));
        return;
    }
    printf("Changed %s.\n", member_text(answer, "id"));
    print_lasers(member(answer, "lasers"));
}

static int run_set(struct command *command)
{
    const char *laser = command_option(command, "laser"), *id = NULL;
    json_t *patch = json_object(), *limits = json_object();
    size_t devices = 0;

    VEC_EACH (operand, command->operands) {
        const char *equals = strchr(*operand, '=');
        char *key =
            equals ? arena_strndup(&command->arena, *operand, (size_t)(equals - *operand)) : NULL;

        if (key)
            put(words_find(limit_names, key) < 0 ? patch : limits, key, strlen(key),
                value_of(equals + 1));
        id = key ? id : *operand;
        devices += !key;
    }
    VEC_EACH (option, command->options)
        if (words_find(limit_names, option->name) >= 0)
            json_object_set_new(limits, option->name, value_of(option->value));
    if (json_object_size(limits))
        json_object_set_new(patch, laser ? "lasers" : "laser",
                            laser ? json_pack("{sO}", laser, limits) : json_incref(limits));
    json_decref(limits);

    const char *filter = client_query(command, WORDS("laser", "bol", "threshold", "max"));

    if (!json_object_size(patch) || devices + (*filter != '\0') != 1) {
        json_decref(patch);
        return command_misused(
            command, "give one device or a filter, and what to set; see `lifetimectl set --help`");
    }
    return command_print(
        command,
        client_call(command, "PATCH",
                    id ? arena_printf(&command->arena, "devices/%s", client_escape(command, id))
                       : arena_printf(&command->arena, "devices?%s", filter),
                    patch),
        print_set);
}

const struct verb verb_set = {
    .name = "set",
    .operands = "[DEVICE] [KEY=VALUE...]",
    .summary = "Set a device's thresholds or other figures, in place of its model's",
    .most_operands = 64,
    .options =
        WORDS("bol=", "threshold=", "max=", "laser=", "kind=", "agent=", "model=", "label=", "q="),
    .help = "  --bol N, --threshold N, --max N  limits for its lasers\n"
            "  --laser NAME                     for that laser alone\n"
            "  KEY=VALUE                        any key of a model, such as chi=3\n"
            "  --kind, --agent, --model, --label, -q\n"
            "                                   in place of DEVICE: all that `devices` lists with "
            "these\n"
            "\nThe value none removes a setting. Needs an admin token.\n"
            "\nExample: lifetimectl set ams-ila-01 --threshold 640\n",
    .run = run_set,
};

static void print_import(const json_t *answer)
{
    struct print_table table = { 0 };

    if (member_number(answer, "rows") == 0) {
        puts("Nothing was imported: the file has a header, but no rows.");
        return;
    }
    print_pair(&table, "Imported", "%.0f rows, from %s to %s", member_number(answer, "rows"),
               member_text(answer, "from"), member_text(answer, "to"));
    print_pair(&table, "Devices", "%.0f, of which %.0f new", member_number(answer, "devices"),
               member_number(answer, "new_devices"));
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
    print_table(&table);
}

static int run_import(struct command *command)
{
    const char *path = command->operands.at[0], *zone = command_option(command, "timezone"),
               *order = command_option(command, "date_order");
    FILE *file = strcmp(path, "-") ? fopen(path, "rbe") : stdin;

    if (!file) {
        diag_fail(&command->err, (struct place){ path, 0 }, "cannot be read: %s; check the path",
                  strerror(errno));
        return EXIT_FAILURE;
    }

    json_t *answer = client_upload(
        command,
        arena_printf(&command->arena, "import?name=%s&timezone=%s&date_order=%s",
                     client_escape(command, path), client_escape(command, zone ? zone : ""),
                     client_escape(command, order ? order : "")),
        file);

    if (file != stdin)
        fclose(file);
    return command_print(command, answer, print_import);
}

const struct verb verb_import = {
    .name = "import",
    .operands = "FILE",
    .summary = "Import states, readings or counters from a CSV file",
    .least_operands = 1,
    .most_operands = 1,
    .options = WORDS("timezone=", "date_order="),
    .help = "  --timezone ZONE       of times that state none, as Europe/Berlin or +01:00 (default "
            "UTC)\n"
            "  --date-order dmy|mdy  where a date like 03/04/2025 could be either\n"
            "\nAll of the file is kept, or nothing. Importing it twice changes nothing. A FILE of "
            "- is the\n"
            "standard input. Needs an admin token.\n"
            "\nExample: lifetimectl import history.csv --timezone Europe/Amsterdam\n",
    .run = run_import,
};
