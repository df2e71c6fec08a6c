/* The forget verb, which retires devices now. */
#include <unistd.h>

#include "ctl/client.h"
#include "text/device_text.h"
#include "text/words.h"

static const char *plural(double count)
{
    return count == 1 ? "" : "s";
}

static void print_outcome(const json_t *answer)
{
    bool is_agent = json_is_string(member(answer, "agent"));
    double devices = member_number(answer, "forgotten");
    double alarms = member_number(answer, "alarms_cleared");
    double listed = member_number(answer, "still_listed");
    double discarded = member_number(answer, "discarded");

    if (is_agent)
        printf("Retired %.0f device%s of %s", devices, plural(devices),
               member_text(answer, "agent"));
    else
        printf("Retired %s", device_text_name(answer, "id"));
    printf(", and cleared %.0f alarm%s.\n", alarms, plural(alarms));
    if (json_is_true(member(answer, "erased")))
        puts("Descriptions and imported labels were erased. The audit trail is unchanged.");
    if (listed > 0 && is_agent)
        printf("The agent still lists %.0f of them, and they return with its next answer.\n"
               "To stop watching them, remove the agent from the config.\n",
               listed);
    else if (listed > 0)
        puts("Its agent still lists it, so it returns with the agent's next answer.\n"
             "To stop watching it, remove it from the equipment, or its agent from the config.");
    if (discarded > 0)
        puts(
            "History that was only imported no longer counts for forecasts or failure rates.\n"
            "If the hardware was real, repeat this with --decommissioned. To bring a device back,\n"
            "import it again.");
}

/* Erasing cannot be taken back, so a person at a terminal is asked first. */
static bool confirm_erasure(const char *subject)
{
    char reply[16];

    if (!isatty(STDIN_FILENO))
        return true;
    fprintf(stderr, "Erase the descriptions and labels of %s for good? [y/N] ", subject);
    return fgets(reply, sizeof reply, stdin) && (*reply == 'y' || *reply == 'Y');
}

static int run_forget(struct command *command)
{
    const char *agent = command_option(command, "agent");

    if (agent ? command->operands.n > 0 : command->operands.n == 0)
        return command_usage_error(command, "give either a device or --agent NAME");

    const char *subject = agent ? agent : command->operands.at[0];

    if (command_option(command, "erase") && !confirm_erasure(subject)) {
        diag_fail(&command->err, NOWHERE, "nothing was changed");
        return EXIT_FAILURE;
    }

    const char *path =
        arena_printf(&command->arena, "%s/%s?%s", agent ? "agents" : "devices",
                     client_escape(command, subject), client_query(command, WORDS("agent")));

    return command_print(command, client_call(command, "DELETE", path, NULL), print_outcome);
}

const struct verb verb_forget = {
    .name = "forget",
    .operands = "[DEVICE]",
    .summary = "Retire a device now, and clear its alarms",
    .max_operands = 1,
    .options = WORDS("agent=", "erase", "decommissioned"),
    .help = "  --agent NAME      all devices of that agent, in place of DEVICE\n"
            "  --erase           also remove the description and the imported labels\n"
            "  --decommissioned  an imported device was real, so its history still counts for\n"
            "                    forecasts and failure rates\n"
            "\nThe history is kept. A device returns if its agent lists it, or if it is imported\n"
            "again. Needs an admin token.\n"
            "\nExample: lifetimectl forget ams-ila-01\n",
    .run = run_forget,
};
