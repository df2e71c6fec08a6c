/* The routes that say how the daemon and its agents are doing. */
#include "http/routes.h"

#include <math.h>
#include <string.h>

#include "fleet/status.h"
#include "forward/forwarder.h"
#include "http/page.h"
#include "import/import.h"
#include "snmp/poller.h"
#include "store/store.h"

void route_health(struct call *call)
{
    call_answer(call, json_pack("{ss}", "status", "ok"));
}

static json_t *view_counts(const char *const *names, const size_t *counts)
{
    json_t *json = json_object();

    for (size_t i = 0; names[i]; i++)
        SET(names[i], json_integer((json_int_t)counts[i]));
    return json;
}

static void add_device_counts(json_t *json, const struct fleet *fleet)
{
    size_t total = 0, by_kind[KINDS] = { 0 }, by_state[STATES] = { 0 };

    VEC_EACH (device, fleet->devices) {
        if ((*device)->retired)
            continue;
        total++;
        by_kind[(*device)->kind]++;
        by_state[figures_state(*device)]++;
    }
    SET("devices", json_integer((json_int_t)total));
    SET("devices_by_kind", view_counts(kind_names, by_kind));
    SET("devices_by_state", view_counts(state_names, by_state));
    SET("devices_retired", json_integer((json_int_t)(fleet->devices.n - total)));
}

static void add_agent_counts(json_t *json, const struct fleet *fleet)
{
    json_int_t answering = 0, unreachable = 0;

    VEC_EACH (agent, fleet->agents) {
        answering += (*agent)->listening;
        unreachable += (*agent)->config && (*agent)->misses >= MISSES_UNTIL_UNREACHABLE;
    }
    SET("agents", json_integer((json_int_t)fleet->config->agents.n));
    SET("agents_answering", json_integer(answering));
    SET("agents_unreachable", json_integer(unreachable));
}

static void add_alarm_counts(json_t *json, const struct alarms *alarms)
{
    size_t total = 0, shelved = 0, by_severity[SEVERITIES] = { 0 };

    VEC_EACH (alarm, alarms->all) {
        total += !(*alarm)->cleared;
        shelved += (*alarm)->shelf != NULL;
        by_severity[(*alarm)->severity] += !(*alarm)->cleared;
    }
    SET("alarms", json_integer((json_int_t)total));
    SET("alarms_shelved", json_integer((json_int_t)shelved));
    SET("alarms_by_severity", view_counts(severity_names, by_severity));
}

static json_t *view_polling(struct poller_health health)
{
    return json_pack("{sI sI sI sI sI so}", "polls", (json_int_t)health.polls, "failed",
                     (json_int_t)health.failed_polls, "overruns", (json_int_t)health.overruns,
                     "requests", (json_int_t)health.requests, "timeouts",
                     (json_int_t)health.timeouts, "lag_hours",
                     json_of_number(in_hours(health.lag)));
}

static json_t *view_traps(struct trap_counts counts)
{
    return json_pack("{sI sI sI sI sI}", "used", (json_int_t)counts.used, "unlisted",
                     (json_int_t)counts.unlisted, "unmatched", (json_int_t)counts.unmatched,
                     "refused", (json_int_t)counts.refused, "dropped", (json_int_t)counts.dropped);
}

static json_t *view_store(const char *path, struct store_health health)
{
    return json_pack("{so sb so so sI si}", "path", json_of_text(path), "ok", !health.fault,
                     "error", json_of_text(health.fault), "last_written",
                     json_of_time(health.last_written), "bytes", (json_int_t)health.bytes,
                     "schema_version", health.version);
}

static json_t *view_postgres(struct forwarder_health health)
{
    return json_pack("{sb so so}", "ok", !health.error, "error", json_of_text(health.error),
                     "caught_up", json_of_time(health.caught_up));
}

void route_status(struct call *call)
{
    const struct daemon *daemon = call->daemon;
    struct shard shard = daemon->config->shard;
    json_t *json = json_object();

    SET("version", json_string(PACKAGE_VERSION));
    SET("time", json_of_time(call->now));
    SET("started", json_of_time(daemon->started));
    SET("reload_error",
        json_of_text(diag_failed(&daemon->reload_error) ? daemon->reload_error.text : NULL));
    add_agent_counts(json, &daemon->fleet);
    add_device_counts(json, &daemon->fleet);
    add_alarm_counts(json, &daemon->alarms);
    SET("destinations", routes_view_destinations(daemon));
    SET("poll", view_polling(poller_health(daemon->poller)));
    SET("traps", view_traps(poller_health(daemon->poller).traps));
    SET("import_rows",
        json_of_number(import_progress(daemon) < 0 ? NAN : (double)import_progress(daemon)));
    SET("store", view_store(daemon->config->database, store_health(daemon->store)));
    SET("shard", shard.count ? json_pack("{si si}", "index", shard.index, "count", shard.count)
                             : json_null());
    SET("postgres", daemon->config->postgres.url
                        ? view_postgres(forwarder_health(daemon->forwarder))
                        : json_null());
    call_answer(call, json);
}

static json_t *view_lines(const char *lines)
{
    json_t *json = json_array();

    for (size_t length; lines && *lines; lines += length + (lines[length] != '\0')) {
        length = strcspn(lines, "\n");
        json_array_append_new(json, json_stringn(lines, length));
    }
    return json;
}

static json_t *render_agent(struct call *call, void *object)
{
    const struct agent *agent = object;
    json_t *json = json_object();
    json_int_t devices = 0;

    (void)call;
    VEC_EACH (device, agent->devices)
        devices += !(*device)->retired;
    SET("name", json_of_text(agent->name));
    SET("address", json_of_text(agent->config ? agent->config->address : NULL));
    SET("labels", labels_as_json(agent->config ? agent->config->labels : (struct labels){ 0 }));
    SET("profiles", view_lines(agent->profiles));
    SET("devices", json_integer(devices));
    SET("reachable",
        agent->listening || agent->misses ? json_boolean(agent->listening) : json_null());
    SET("last_seen", json_of_time(agent->heard_until));
    SET("last_error", json_of_text(agent->last_error));
    SET("restarts", json_integer(agent->restarts));
    SET("overruns", json_integer(agent->overruns));
    SET("poll_hours", json_of_number(agent->polls ? in_hours(agent->poll_duration) : NAN));
    return json;
}

void route_agents(struct call *call)
{
    const char *words = call_argument(call, "q");
    bool choosy = call_argument(call, "reachable"), reachable;
    struct page *page;

    if (!call_flag(call, "reachable", &reachable) || !(page = page_start(call, false)))
        return;
    VEC_EACH (entry, call->daemon->fleet.agents) {
        struct agent *agent = *entry;

        if (agent->config && (!choosy || agent->listening == reachable) &&
            (!words || strcasestr(agent->name, words) || strcasestr(agent->config->address, words)))
            page_offer(page, (struct page_item){ 0, "", agent->name, agent });
    }
    page_answer(page, "agents", render_agent);
}
