/* The check verb, which is a plugin for Nagios and Icinga. */
#include <string.h>

#include "base/units.h"
#include "ctl/client.h"
#include "model/condition.h"
#include "text/device_text.h"
#include "text/duration.h"
#include "text/utf8.h"
#include "text/words.h"

/* The exit codes of a plugin, besides EXIT_UNKNOWN. */
enum { CHECK_OK, CHECK_WARNING, CHECK_CRITICAL };

/* At most this many alarms are listed below the status line. */
enum { MAX_DETAILS = 20 };

/* Prints text with "/" in place of "|", because a pipe would start the performance data. */
static void print_escaped(const char *text)
{
    char line[1024];

    for (const char *c = utf8_printable(line, sizeof line, text, strlen(text)); *c; c++)
        putchar(*c == '|' ? '/' : *c);
}

static bool is_shelved(const json_t *alarm)
{
    return !strcmp(member_text(alarm, "operator_state"), "shelved");
}

static void print_alarm(const json_t *alarm)
{
    struct buf line = { 0 };

    buf_printf(&line, "%s %s %s: %s", member_text(alarm, "severity"), member_text(alarm, "type"),
               device_text_name(alarm, "resource"), member_text(alarm, "text"));
    device_text_add_details(&line, alarm, "resource");
    print_escaped(line.data);
    putchar('\n');
    buf_free(&line);
}

static void print_details(const json_t *alarms)
{
    size_t shown = 0;
    size_t i;
    json_t *alarm;

    json_array_foreach (alarms, i, alarm) {
        if (shown == MAX_DETAILS)
            break;
        if (is_shelved(alarm))
            continue;
        shown++;
        print_alarm(alarm);
    }
}

/* Prints the plugin's output, and returns its exit code. The alarms come worst first. */
static int report(const json_t *status, const json_t *alarms, struct arena *arena)
{
    int counts[SEVERITIES] = { 0 };
    int shelved = 0;
    int failing = 0;
    int code = CHECK_OK;
    const json_t *worst = NULL;
    double waiting = 0;
    struct buf line = { 0 };
    json_t *item;
    size_t i;

    json_array_foreach (alarms, i, item) {
        int severity = MAX(words_find(severity_names, member_text(item, "severity")), 0);

        if (is_shelved(item)) {
            shelved++;
            continue;
        }
        counts[severity]++;
        if (!worst)
            worst = item;
        code = MAX(code, severity >= SEVERITY_MAJOR ? CHECK_CRITICAL : CHECK_WARNING);
    }
    json_array_foreach (member(status, "destinations"), i, item) {
        if (json_is_false(member(item, "ok")) && member_number(item, "waiting") > 0)
            failing++;
        waiting += member_number(item, "waiting");
    }
    for (int severity = SEVERITIES; severity-- > 0;)
        if (counts[severity])
            buf_join(&line, ", ",
                     arena_printf(arena, "%d %s", counts[severity], severity_names[severity]));
    if (worst)
        buf_printf(&line, "; the worst is %s on %s", member_text(worst, "type"),
                   device_text_name(worst, "resource"));
    printf("LIFETIMED %s - ", WORDS("OK", "WARNING", "CRITICAL")[code]);
    print_escaped(worst ? line.data : "no alarms");
    if (failing)
        printf("; %d of its destinations cannot be reached", failing);

    /* Each item of performance data is NAME=VALUE;WARNING;CRITICAL;MIN;MAX. */
    printf(" |");
    for (int severity = SEVERITIES; severity-- > 0;)
        printf(" %s=%d;%s;0;", severity_names[severity], counts[severity],
               severity >= SEVERITY_MAJOR ? ";0" : "0;");
    printf(" shelved=%d;;;0; devices=%.0f;;;0; unreachable=%.0f;;;0; undelivered=%.0f;;;0; "
           "lag=%.3fs;;;0;\n",
           shelved, member_number(status, "devices"), member_number(status, "agents_unreachable"),
           waiting, 3600 * member_number(status, "poll.lag_hours"));
    print_details(alarms);
    buf_free(&line);
    return code;
}

/* The daemon counts as an agent here, because its own alarms have the resource "lifetimed". */
static bool is_agent(struct command *command, const char *name)
{
    json_t *list = client_list(
        command, "agents", arena_printf(&command->arena, "q=%s&", client_escape(command, name)));
    json_t *agent;
    bool found = !strcmp(name, "lifetimed");
    size_t i;

    json_array_foreach (member(list, "agents"), i, agent)
        if (!strcmp(member_text(agent, "name"), name))
            found = true;
    json_decref(list);
    return found;
}

static int run_check(struct command *command)
{
    const char *timeout = command_option(command, "timeout");
    const char *resource = command_option(command, "resource");

    command->timeout = 10 * SECOND;
    if (timeout && !duration_parse(timeout, &command->timeout))
        return command_usage_error(command, "--timeout is no duration; " DURATION_HINT);

    json_t *status = client_call(command, "GET", "status", NULL);
    json_t *list =
        status ? client_list(command, "alarms", client_query(command, WORDS("timeout"))) : NULL;

    /* A misspelt resource has no alarms, so it would be reported as OK for ever. Asking for the
     * device records an error if no such device exists. */
    if (list && resource && member_number(list, "total") == 0 && !is_agent(command, resource))
        json_decref(client_call(
            command, "GET",
            arena_printf(&command->arena, "devices/%s", client_escape(command, resource)), NULL));

    int code = EXIT_UNKNOWN;

    if (!diag_failed(&command->err))
        code = report(status, member(list, "alarms"), &command->arena);

    json_decref(status);
    json_decref(list);
    return code;
}

const struct verb verb_check = {
    .name = "check",
    .operands = "",
    .summary = "Report the alarms as a Nagios or Icinga plugin",
    .options = WORDS("resource=", "type=", "timeout="),
    .help = "  --resource DEVICE   only those of one device or agent\n"
            "  --type TYPE         such as laser-wear\n"
            "  --timeout DURATION  for each request (default 10s)\n"
            "\nThe exit code is 2 for a major or critical alarm, 1 for a lesser one, 0 for none, "
            "and 3\n"
            "if the daemon cannot be asked. Shelved alarms do not count.\n"
            "\nExample: lifetimectl check --type laser-wear\n",
    .run = run_check,
};
