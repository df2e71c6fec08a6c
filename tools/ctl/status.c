/* The verbs that show the health of the daemon and of its agents: status and agents. */
#include "ctl/client.h"
#include "ctl/health.h"
#include "print.h"
#include "text/words.h"

static void add_count(struct print_table *table, const char *name, double count,
                      const json_t *parts)
{
    if (count > 0)
        print_pair(table, name, "%.0f: %s", count, print_joined(table, parts));
    else
        print_pair(table, name, "none");
}

static void add_destinations(struct print_table *table, const json_t *status)
{
    json_t *destination;
    size_t i;

    if (member_number(status, "alarms_shelved") > 0)
        print_pair(table, "Shelved", "%.0f of those alarms",
                   member_number(status, "alarms_shelved"));
    if (!json_array_size(member(status, "destinations")))
        print_pair(table, "Notify", "nobody; see `notify` in the config");
    json_array_foreach (member(status, "destinations"), i, destination) {
        bool ok = json_is_true(member(destination, "ok"));

        print_pair(table, i ? "" : "Notify", "%s: %.0f delivered, %.0f waiting%s%s",
                   member_text(destination, "name"), member_number(destination, "delivered"),
                   member_number(destination, "waiting"),
                   ok ? "" : "; FAILING: ", ok ? "" : member_text(destination, "error"));
        print_tint(table, ok ? TINT_NONE : TINT_ERROR);
    }
}

static void add_cluster(struct print_table *table, const json_t *status)
{
    bool ok = json_is_true(member(status, "postgres.ok"));

    if (json_is_object(member(status, "shard")))
        print_pair(table, "Shard", "%.0f/%.0f", member_number(status, "shard.index"),
                   member_number(status, "shard.count"));
    if (!json_is_object(member(status, "postgres")))
        return;
    print_pair(table, "PostgreSQL", "caught up to %s%s%s",
               member_text(status, "postgres.caught_up"),
               ok ? "" : "; FAILING: ", ok ? "" : member_text(status, "postgres.error"));
    print_tint(table, ok ? TINT_NONE : TINT_CRITICAL);
}

static void add_model_warnings(struct print_table *table, const json_t *status)
{
    json_t *warning;
    size_t i;

    json_array_foreach (member(status, "model_warnings"), i, warning) {
        print_pair(table, i ? "" : "Models", "%s", json_string_value(warning));
        print_tint(table, TINT_WARNING);
    }
}

static void print_status(const json_t *status)
{
    struct print_table table = { 0 };

    print_pair(&table, "Daemon", "lifetimed %s, running since %s", member_text(status, "version"),
               member_text(status, "started"));
    if (json_is_string(member(status, "reload_error"))) {
        print_pair(&table, "Reload", "refused: %s", member_text(status, "reload_error"));
        print_tint(&table, TINT_ERROR);
    }
    if (json_is_object(member(status, "clock")) &&
        !words_equal(member_text(status, "clock.state"), "ok")) {
        print_pair(&table, "Clock", "%s; see `lifetimectl clock`",
                   member_text(status, "clock.state"));
        print_tint(&table, TINT_WARNING);
    }
    if (member_number(status, "log_lines_dropped") > 0) {
        print_pair(&table, "Log", "%.0f lines were dropped, because stderr was not being read",
                   member_number(status, "log_lines_dropped"));
        print_tint(&table, TINT_WARNING);
    }
    print_pair(&table, "Agents", "%.0f: %.0f answering, %.0f unreachable",
               member_number(status, "agents"), member_number(status, "agents_answering"),
               member_number(status, "agents_unreachable"));
    print_tint(&table, member_number(status, "agents_unreachable") > 0 ? TINT_WARNING : TINT_NONE);
    add_count(&table, "Devices", member_number(status, "devices"),
              member(status, "devices_by_kind"));
    health_add_counts(&table, member(status, "health"));
    health_add_coverage(&table, member(status, "coverage"));
    add_model_warnings(&table, status);
    print_pair(&table, "States", "%s", print_joined(&table, member(status, "devices_by_state")));
    add_count(&table, "Alarms", member_number(status, "alarms"),
              member(status, "alarms_by_severity"));
    print_pair(
        &table, "Polls", "%.0f, of which %.0f unanswered; %.0f overruns; at most %.2f s late",
        member_number(status, "poll.polls"), member_number(status, "poll.failed"),
        member_number(status, "poll.overruns"), 3600 * member_number(status, "poll.lag_hours"));
    print_pair(&table, "Traps", "%s", print_joined(&table, member(status, "traps")));
    add_destinations(&table, status);
    if (json_is_true(member(status, "store.ok")))
        print_pair(&table, "Store", "%s, %.1f MB, last written %s",
                   member_text(status, "store.path"), member_number(status, "store.bytes") / 1e6,
                   member_text(status, "store.last_written"));
    else
        print_pair(&table, "Store", "%s: %s",
                   json_is_true(member(status, "store.writable")) ? "NEEDS ATTENTION"
                                                                  : "CANNOT BE WRITTEN",
                   member_text(status, "store.error"));
    print_tint(&table, json_is_true(member(status, "store.ok")) ? TINT_NONE : TINT_CRITICAL);
    add_cluster(&table, status);
    print_table(&table);
}

/* The status route must stay cheap, so the counts by health come from the fleet's summary. The text
 * output shows them, and the JSON does not. */
static void fetch_health(struct command *command, json_t *status)
{
    json_t *summary = client_call(command, "GET", "fleet", NULL);

    json_object_set(status, "health", json_object_get(summary, "health"));
    json_decref(summary);
}

static int run_status(struct command *command)
{
    json_t *status = client_call(command, "GET", "status", NULL);

    if (status && !command->json)
        fetch_health(command, status);

    int code = command_print(command, status, print_status);

    return diag_failed(&command->err) ? EXIT_FAILURE : code;
}

const struct verb verb_status = {
    .name = "status",
    .operands = "",
    .summary = "Show counts, and the health of polling and of the store",
    .help = "Example: lifetimectl --json status\n",
    .run = run_status,
};

static void print_agents(const json_t *list)
{
    size_t i;
    json_t *agent;

    if (!json_array_size(member(list, "agents"))) {
        puts("No agents to show. They are listed under `agents` in the config.");
        return;
    }

    struct print_table table = print_table_new(
        WORDS("AGENT", "ADDRESS", "PROFILES", ">DEVICES", "LAST SEEN", ">RESTARTS", "ERROR"));

    json_array_foreach (member(list, "agents"), i, agent) {
        print_cell(&table, "%s", member_text(agent, "name"));
        print_cell(&table, "%s", member_text(agent, "address"));
        print_cell(&table, "%s", print_joined(&table, member(agent, "profiles")));
        print_cell(&table, "%.0f", member_number(agent, "devices"));
        print_cell(&table, "%s", member_text(agent, "last_seen"));
        print_cell(&table, "%.0f", member_number(agent, "restarts"));
        print_cell(&table, "%s", member_text(agent, "last_error"));
        print_tint(&table, json_is_string(member(agent, "last_error")) ? TINT_ERROR : TINT_NONE);
    }
    print_table(&table);
    print_remainder(list, "agents");
}

static int run_agents(struct command *command)
{
    return command_print(command,
                         client_list(command, "agents", client_query(command, WORDS("limit"))),
                         print_agents);
}

const struct verb verb_agents = {
    .name = "agents",
    .operands = "",
    .summary = "List the SNMP agents, with their profiles and errors",
    .options = WORDS("q=", "reachable=", "limit="),
    .help = "  -q TEXT            only those whose name or address holds the text\n"
            "  --reachable false  only those that do not answer\n"
            "  --limit N          only the first N\n"
            "\nExample: lifetimectl agents --reachable false\n",
    .run = run_agents,
};
