/* The verbs that list and handle alarms: alarms, ack, close and shelve. */
#include "ctl/client.h"
#include "print.h"
#include "text/device_text.h"
#include "text/words.h"

/* Describes what an operator has done about the alarm, such as "ack by alice". */
static const char *describe_operator_state(struct print_table *table, const json_t *alarm)
{
    bool shelved = json_is_string(member(alarm, "shelved_until"));

    if (words_equal(member_text(alarm, "operator_state"), "none"))
        return "-";
    return arena_printf(&table->arena, "%s by %s%s%s", member_text(alarm, "operator_state"),
                        member_text(alarm, "operator"), shelved ? " until " : "",
                        shelved ? member_text(alarm, "shelved_until") : "");
}

static void print_alarms(const json_t *list)
{
    size_t i;
    json_t *alarm;

    if (!json_array_size(member(list, "alarms"))) {
        puts("No alarms.");
        return;
    }

    struct print_table table =
        print_table_new(WORDS(">ID", "SEVERITY", "TYPE", "RESOURCE", "?SERIAL", "?PART", "RAISED",
                              "OPERATOR", "?DESCRIPTION", ""));

    json_array_foreach (member(list, "alarms"), i, alarm) {
        const char *severity =
            json_is_true(member(alarm, "cleared")) ? "cleared" : member_text(alarm, "severity");

        print_cell(&table, "%.0f", member_number(alarm, "id"));
        print_cell(&table, "%s", severity);
        print_tint(&table, print_severity_tint(severity));
        print_cell(&table, "%s", member_text(alarm, "type"));
        print_cell(&table, "%s", device_text_name(alarm, "resource"));
        print_cell(&table, "%s", member_text(alarm, "serial"));
        print_cell(&table, "%s", member_text(alarm, "part"));
        print_cell(&table, "%s", member_text(alarm, "raised"));
        print_cell(&table, "%s", describe_operator_state(&table, alarm));
        print_cell(&table, "%s", member_text(alarm, "description"));
        print_cell(&table, "%s", member_text(alarm, "text"));
    }
    table.last_is_note = true;
    print_table(&table);
    print_remainder(list, "alarms");
}

static void print_subject(const json_t *alarm)
{
    struct print_table table = { 0 };
    struct buf details = { 0 };

    device_text_add_details(&details, alarm, "resource");
    print_pair(&table, "Alarm", "%s on %s%s", member_text(alarm, "type"),
               device_text_name(alarm, "resource"), buf_text(&details));
    print_table(&table);
    putchar('\n');
    buf_free(&details);
}

static void print_history(const json_t *alarm)
{
    struct print_table table = print_table_new(WORDS("TIME", "EVENT", "BY", ""));
    json_t *event;
    size_t i;

    print_subject(alarm);
    json_array_foreach (member(alarm, "history"), i, event) {
        print_cell(&table, "%s", member_text(event, "time"));
        print_cell(&table, "%s", member_text(event, "event"));
        print_cell(&table, "%s", member_text(event, "by"));
        print_cell(&table, "%s", member_text(event, "text"));
    }
    table.last_is_note = true;
    print_table(&table);
}

static void print_test(const json_t *answer)
{
    struct print_table table = print_table_new(WORDS("DESTINATION", "RESULT"));
    json_t *destination;
    size_t i;

    json_array_foreach (member(answer, "destinations"), i, destination) {
        print_cell(&table, "%s", member_text(destination, "name"));
        if (json_is_false(member(destination, "ok")))
            print_cell(&table, "FAILED: %s", member_text(destination, "error"));
        else
            print_cell(&table, json_is_true(member(destination, "confirms"))
                                   ? "arrived"
                                   : "sent, but UDP gives no receipt: look for it there");
        print_tint(&table, json_is_false(member(destination, "ok")) ? TINT_ERROR : TINT_NONE);
    }
    print_table(&table);
}

static int run_test(struct command *command)
{
    json_t *answer = client_call(command, "POST", "alarms/test", NULL);
    json_t *destination;
    bool failed = false;
    size_t i;

    json_array_foreach (member(answer, "destinations"), i, destination)
        if (json_is_false(member(destination, "ok")))
            failed = true;

    int code = command_print(command, answer, print_test);

    return failed ? EXIT_FAILURE : code;
}

static const char *alarm_path(struct command *command, const char *id, const char *action)
{
    return arena_printf(&command->arena, "alarms/%s%s", client_escape(command, id), action);
}

static int run_alarms(struct command *command)
{
    if (command_option(command, "test"))
        return run_test(command);
    if (command->operands.n)
        return command_print(
            command,
            client_call(command, "GET", alarm_path(command, command->operands.at[0], ""), NULL),
            print_history);
    return command_print(command,
                         client_list(command, "alarms", client_query(command, WORDS("limit"))),
                         print_alarms);
}

const struct verb verb_alarms = {
    .name = "alarms",
    .operands = "[ID]",
    .summary = "List the alarms, worst first, with what to do about each",
    .max_operands = 1,
    .options = WORDS("all", "resource=", "type=", "severity=", "operator_state=", "limit=", "test"),
    .help = "  ID                     show one alarm's history instead\n"
            "  --all                  cleared ones too\n"
            "  --resource DEVICE      only those of one device or agent\n"
            "  --type TYPE            such as laser-wear\n"
            "  --severity WORD        warning, minor, major or critical\n"
            "  --operator-state WORD  none, ack, closed or shelved\n"
            "  --limit N              only the first N\n"
            "  --test                 send each destination a test; needs an admin token\n"
            "\nExamples: lifetimectl alarms --type laser-wear --severity major\n"
            "          lifetimectl alarms 12\n",
    .run = run_alarms,
};

/* Posts the options for each alarm that the operands name, and stops at the first refusal. */
static int post_action(struct command *command, const char *action)
{
    json_t *done = json_array();

    VEC_EACH (id, command->operands)
        if (!diag_failed(&command->err))
            json_array_append_new(done,
                                  client_call(command, "POST", alarm_path(command, *id, action),
                                              client_body(command)));
    if (json_array_size(done))
        command_print(command, json_pack("{sO}", "alarms", done), print_alarms);
    json_decref(done);
    return diag_failed(&command->err) ? EXIT_FAILURE : EXIT_SUCCESS;
}

static int run_ack(struct command *command)
{
    return post_action(command, "/ack");
}

static int run_close(struct command *command)
{
    return post_action(command, "/close");
}

#define REASON_HELP "  --reason TEXT  kept with the record\n\n"

const struct verb verb_ack = {
    .name = "ack",
    .operands = "ID...",
    .summary = "Acknowledge alarms: say that someone is seeing to them",
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .options = WORDS("reason="),
    .help = REASON_HELP
    "It stands until the alarm gets worse, or is raised anew. Needs an admin token.\n"
    "\nExample: lifetimectl ack 12 --reason 'ticket 4711'\n",
    .run = run_ack,
};

const struct verb verb_close = {
    .name = "close",
    .operands = "ID...",
    .summary = "Close alarms: say that the work on them is done",
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .options = WORDS("reason="),
    .help = REASON_HELP "Only the device clears an alarm, so one that still holds stays listed. "
                        "Needs an admin token.\n"
                        "\nExample: lifetimectl close 12 --reason 'unit swapped'\n",
    .run = run_close,
};

static void add_shelf(struct print_table *table, const json_t *shelf)
{
    struct buf what = { 0 };

    if (json_is_string(member(shelf, "device")))
        buf_printf(&what, "device %s", device_text_name(shelf, "device"));
    for (const char *const *key = WORDS("agent", "label", "type"); *key; key++)
        if (json_is_string(member(shelf, *key)))
            buf_join(&what, ", ",
                     arena_printf(&table->arena, "%s %s", *key, member_text(shelf, *key)));
    print_cell(table, "%.0f", member_number(shelf, "id"));
    print_cell(table, "%s", buf_text(&what));
    print_cell(table, "%.0f", member_number(shelf, "alarms"));
    for (const char *const *key = WORDS("from", "until", "by", "reason"); *key; key++)
        print_cell(table, "%s", member_text(shelf, *key));
    buf_free(&what);
}

/* The answer is either a list of shelves or a single shelf. */
static void print_shelves(const json_t *answer)
{
    json_t *shelf;
    size_t i;

    if (member_number(answer, "total") == 0) {
        puts("No shelves.");
        return;
    }

    struct print_table table =
        print_table_new(WORDS(">SHELF", "HOLDS", ">ALARMS", "FROM", "UNTIL", "BY", "REASON"));

    json_array_foreach (member(answer, "shelves"), i, shelf)
        add_shelf(&table, shelf);
    if (!member(answer, "shelves"))
        add_shelf(&table, answer);
    print_table(&table);
}

static int run_shelve(struct command *command)
{
    const char *end = command_option(command, "end");

    if (end && (command->options.n > 1 || command->operands.n))
        return command_usage_error(command, "--end goes with nothing else; give it alone");
    if (end)
        return command_print(
            command,
            client_call(command, "DELETE",
                        arena_printf(&command->arena, "shelves/%s", client_escape(command, end)),
                        NULL),
            print_shelves);
    if (command->operands.n)
        return post_action(command, "/shelve");
    if (command->options.n)
        return command_print(command, client_call(command, "POST", "shelves", client_body(command)),
                             print_shelves);
    return command_print(command, client_list(command, "shelves", ""), print_shelves);
}

const struct verb verb_shelve = {
    .name = "shelve",
    .operands = "[ID...]",
    .summary = "Hold back notifications for a time, or list the shelves",
    .max_operands = SIZE_MAX,
    .options = WORDS(
        "device=", "agent=", "label=", "type=", "from=", "until=", "duration=", "reason=", "end="),
    .help = "  ID                   one alarm; or all, present and future, that fit each of:\n"
            "  --device DEVICE, --agent NAME, --label KEY:VALUE, --type TYPE\n"
            "  --from TIME          default: now\n"
            "  --until TIME, --duration DURATION\n"
            "                       default: for a day\n"
            "  --reason TEXT        kept with the record\n"
            "  --end SHELF          end a shelf early\n"
            "\nWhat has changed is delivered when the shelf ends. Changes need an admin token.\n"
            "\nExample: lifetimectl shelve --label link:ams-bru --duration 4h --reason splicing\n",
    .run = run_shelve,
};
