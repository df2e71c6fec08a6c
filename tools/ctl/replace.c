/* The replace verb, which records that a unit was replaced. */
#include "ctl/client.h"
#include "print.h"
#include "text/device_text.h"
#include "text/words.h"

static void print_replacement(const json_t *answer)
{
    struct print_table table = { 0 };

    if (json_is_null(member(answer, "replacement"))) {
        puts("The agent's end-of-life alarm is cleared.");
        return;
    }
    print_pair(&table, "Replaced", "%s, at %s", device_text_name(answer, "id"),
               member_text(answer, "replacement.time"));
    print_pair(
        &table, "Old unit", "serial %s, part %s, observed for %s; %s",
        member_text(answer, "replacement.old.serial"), member_text(answer, "replacement.old.part"),
        print_hours(member_number(answer, "replacement.old.observed_hours")).text,
        json_is_true(member(answer, "replacement.failed")) ? "it had failed" : "it had not failed");
    print_table(&table);
}

static int run_replace(struct command *command)
{
    bool failed = command_option(command, "failed");
    bool planned = command_option(command, "planned");
    const char *path = arena_printf(&command->arena, "devices/%s/replace",
                                    client_escape(command, command->operands.at[0]));

    if (failed && planned)
        return command_usage_error(command,
                                   "--failed and --planned contradict each other; give one");

    /* The "*" leaves out a member whose value is NULL. Without "failed", the daemon decides. */
    json_t *body = json_pack("{so* ss*}", "failed", failed || planned ? json_boolean(failed) : NULL,
                             "reason", command_option(command, "reason"));

    if (!body)
        return command_usage_error(command,
                                   "the reason is not UTF-8; check the terminal's encoding");
    return command_print(command, client_call(command, "POST", path, body), print_replacement);
}

const struct verb verb_replace = {
    .name = "replace",
    .operands = "DEVICE",
    .summary = "Record that a unit was replaced, where no new serial shows it",
    .min_operands = 1,
    .max_operands = 1,
    .options = WORDS("failed", "planned", "reason="),
    .help = "  --failed       the old unit had failed\n"
            "  --planned      it had not; with neither, it had if it has a laser-failed alarm\n"
            "  --reason TEXT  kept with the record\n"
            "\nThe old unit's history is closed and kept, and its alarms clear. Needs an admin "
            "token.\n"
            "\nExample: lifetimectl replace ams-ila-01 --failed --reason 'ticket 4711'\n",
    .run = run_replace,
};
