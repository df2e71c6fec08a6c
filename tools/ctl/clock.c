/* The clock verb, which holds the daemon's system clock against its history. */
#include "ctl/client.h"
#include "print.h"
#include "text/words.h"

static void print_clock(const json_t *clock)
{
    struct print_table table = { 0 };

    print_pair(&table, "State", "%s", member_text(clock, "state"));
    print_pair(&table, "System clock", "%s", member_text(clock, "system_time"));
    print_pair(&table, "History", "%s", member_text(clock, "time"));
    if (json_is_object(member(clock, "jump")))
        print_pair(&table, "Jump", "from %s to %s; it will have lasted in %s",
                   member_text(clock, "jump.from"), member_text(clock, "jump.to"),
                   print_hours(member_number(clock, "jump.confirmed_in_hours")).text);
    print_table(&table);
    if (json_is_true(member(clock, "correcting")))
        puts("\nlifetimed is about to follow the system clock, and does not answer while it does "
             "so.\nRun `lifetimectl clock` again to see the result.");
    else
        printf("\n%s\n", member_text(clock, "text"));
}

static int run_clock(struct command *command)
{
    json_t *clock = command_option(command, "accept")
                        ? client_call(command, "POST", "clock/accept", json_object())
                        : client_call(command, "GET", "clock", NULL);

    return command_print(command, clock, print_clock);
}

const struct verb verb_clock = {
    .name = "clock",
    .operands = "",
    .summary = "Show whether the system clock agrees with the history",
    .options = WORDS("accept"),
    .help = "  --accept  say that the system clock is right; needs an admin token\n"
            "\nAfter long downtime, --accept lets all that has become due happen now. If the "
            "system\nclock is behind the history, --accept moves the history back.\n"
            "\nExample: lifetimectl clock --accept\n",
    .run = run_clock,
};
