/* The routes that say how the daemon and its agents are doing. */
#include "http/routes.h"

#include <math.h>
#include <string.h>

#include "alarm/config_alarm.h"
#include "fleet/model_checks.h"
#include "fleet/status.h"
#include "forecast/forecaster.h"
#include "forward/forwarder.h"
#include "http/page.h"
#include "http/view.h"
#include "import/import.h"
#include "log.h"
#include "snmp/poller.h"
#include "store/store.h"

enum { MAX_PARTS_SHOWN = 5 };

void route_health(struct call *call)
{
    call_answer(call, json_pack("{ss}", "status", "ok"));
}

/* An agent that does not answer is not counted, because its profiles cannot be detected. */
static json_int_t count_agents_without_profile(const struct fleet *fleet)
{
    json_int_t count = 0;

    FLEET_EACH_AGENT (agent, fleet) {
        struct agent_status status = agent_status(agent);

        if (agent_config(agent) && status.answering && !status.profiles)
            count++;
    }
    return count;
}

static json_t *view_commonest_parts(struct part_counts *parts)
{
    json_t *json = json_array();

    part_counts_sort(parts);
    for (size_t i = 0; i < parts->all.n && i < MAX_PARTS_SHOWN; i++)
        json_array_append_new(json,
                              json_pack("{so sI}", "part", json_of_text(parts->all.at[i]->part),
                                        "devices", (json_int_t)parts->all.at[i]->devices));
    return json;
}

static json_t *view_fleet_coverage(const struct fleet *fleet,
                                   const struct device_coverage *coverage,
                                   struct part_counts *parts_without_limit)
{
    json_t *json = view_coverage(coverage);

    SET("agents_without_profile", json_integer(count_agents_without_profile(fleet)));
    SET("parts_without_limit", view_commonest_parts(parts_without_limit));
    return json;
}

static json_t *view_model_warnings(const struct fleet *fleet)
{
    json_t *json = json_array();
    struct arena arena = { 0 };
    text_list warnings = { 0 };

    model_checks_run(fleet, &warnings, &arena);
    VEC_EACH (warning, warnings)
        json_array_append_new(json, json_of_text(*warning));
    VEC_FREE(warnings);
    arena_free(&arena);
    return json;
}

static void add_device_counts(json_t *json, const struct fleet *fleet)
{
    size_t total = 0;
    size_t retired = 0;
    size_t by_kind[KINDS] = { 0 };
    size_t by_state[STATES] = { 0 };
    struct device_coverage coverage = { 0 };
    struct part_counts parts_without_limit = { 0 };

    FLEET_EACH_DEVICE (device, fleet) {
        if (device_is_retired(device)) {
            retired++;
            continue;
        }
        total++;
        by_kind[device_kind(device)]++;
        by_state[device_state(device)]++;
        if (coverage_add(&coverage, fleet, device))
            part_counts_add(&parts_without_limit, device);
    }
    SET("devices", json_integer((json_int_t)total));
    SET("devices_by_kind", view_counts(kind_names, by_kind));
    SET("devices_by_state", view_counts(state_names, by_state));
    SET("devices_retired", json_integer((json_int_t)retired));
    SET("coverage", view_fleet_coverage(fleet, &coverage, &parts_without_limit));
    SET("model_warnings", view_model_warnings(fleet));
    part_counts_free(&parts_without_limit);
}

static void add_agent_counts(json_t *json, const struct fleet *fleet)
{
    json_int_t answering = 0;
    json_int_t unreachable = 0;

    FLEET_EACH_AGENT (agent, fleet) {
        struct agent_status status = agent_status(agent);

        if (status.answering)
            answering++;
        if (status.unreachable)
            unreachable++;
    }
    SET("agents", json_integer((json_int_t)fleet_config(fleet)->agents.n));
    SET("agents_answering", json_integer(answering));
    SET("agents_unreachable", json_integer(unreachable));
}

static void add_alarm_counts(json_t *json, const struct alarms *alarms)
{
    size_t total = 0;
    size_t shelved = 0;
    size_t by_severity[SEVERITIES] = { 0 };

    VEC_EACH (alarm, alarms->all) {
        if ((*alarm)->shelf)
            shelved++;
        if (!(*alarm)->cleared) {
            total++;
            by_severity[(*alarm)->severity]++;
        }
    }
    SET("alarms", json_integer((json_int_t)total));
    SET("alarms_shelved", json_integer((json_int_t)shelved));
    SET("alarms_by_severity", view_counts(severity_names, by_severity));
}

static json_t *view_polling(struct poller_health health)
{
    json_t *json = json_object();

    SET("polls", json_integer((json_int_t)health.polls));
    SET("failed", json_integer((json_int_t)health.failed_polls));
    SET("overruns", json_integer((json_int_t)health.overruns));
    SET("requests", json_integer((json_int_t)health.requests));
    SET("timeouts", json_integer((json_int_t)health.timeouts));
    SET("lag_hours", json_of_number(in_hours(health.lag)));
    return json;
}

static json_t *view_traps(struct trap_counts counts)
{
    json_t *json = json_object();

    SET("used", json_integer((json_int_t)counts.used));
    SET("unlisted", json_integer((json_int_t)counts.unlisted));
    SET("unmatched", json_integer((json_int_t)counts.unmatched));
    SET("refused", json_integer((json_int_t)counts.refused));
    SET("dropped", json_integer((json_int_t)counts.dropped));
    return json;
}

static json_t *view_store(const char *path, struct store_health health)
{
    json_t *json = json_object();

    SET("path", json_of_text(path));
    SET("ok", json_boolean(!health.trouble));
    SET("writable", json_boolean(!health.error));
    SET("error", json_of_text(health.trouble));
    SET("last_written", json_of_time(health.last_written));
    SET("bytes", json_integer((json_int_t)health.bytes));
    SET("schema_version", json_integer(health.version));
    return json;
}

static json_t *view_postgres(struct forwarder_health health)
{
    return json_pack("{sb so so}", "ok", !health.error, "error", json_of_text(health.error),
                     "caught_up", json_of_time(health.caught_up));
}

static json_t *view_shard(struct shard shard)
{
    if (!shard.count)
        return json_null();
    return json_pack("{si si}", "index", shard.index, "count", shard.count);
}

void route_status(struct call *call)
{
    const struct http_parts *parts = call->parts;
    const struct config *config = call_config(call);
    const struct diag *reload_error = &parts->config_faults->reload_error;
    struct poller_health polling = poller_health(parts->poller);
    int64_t import_rows = importer_progress(parts->importer);
    json_t *json = json_object();

    SET("version", json_string(PACKAGE_VERSION));
    SET("time", json_of_time(call->now));
    SET("started", json_of_time(parts->started));
    SET("reload_error", json_of_text(diag_failed(reload_error) ? reload_error->text : NULL));
    SET("log_lines_dropped", json_integer((json_int_t)log_dropped_lines()));
    add_agent_counts(json, parts->fleet);
    add_device_counts(json, parts->fleet);
    add_alarm_counts(json, parts->alarms);
    SET("destinations", routes_view_destinations(parts->notifier));
    SET("poll", view_polling(polling));
    SET("traps", view_traps(polling.traps));
    SET("import_rows", json_of_number(import_rows < 0 ? NAN : (double)import_rows));
    SET("forecasts_pending", json_boolean(forecaster_is_busy(parts->forecaster)));
    SET("store", view_store(config->database, store_health(parts->store)));
    SET("clock", routes_view_clock(parts->timekeeper));
    SET("shard", view_shard(config->shard));
    SET("postgres",
        config->postgres.url ? view_postgres(forwarder_health(parts->forwarder)) : json_null());
    call_answer(call, json);
}

static json_t *view_lines(const char *lines)
{
    json_t *json = json_array();

    while (lines && *lines) {
        size_t length = strcspn(lines, "\n");

        json_array_append_new(json, json_stringn(lines, length));
        lines += length;
        if (*lines == '\n')
            lines++;
    }
    return json;
}

/* A reload may remove the agent from the config while the page is being written. */
static json_t *render_agent(struct call *call, void *object)
{
    const struct agent *agent = object;
    const struct agent_config *config = agent_config(agent);
    struct agent_status status = agent_status(agent);
    bool was_polled = status.answering || status.missed_polls > 0;
    json_t *json = json_object();

    (void)call;
    SET("name", json_of_text(agent_name(agent)));
    SET("address", json_of_text(config ? config->address : NULL));
    SET("labels", labels_as_json(config ? config->labels : (struct labels){ 0 }));
    SET("profiles", view_lines(status.profiles));
    SET("devices", json_integer((json_int_t)agent_active_devices(agent)));
    SET("reachable", was_polled ? json_boolean(status.answering) : json_null());
    SET("last_seen", json_of_time(status.last_heard));
    SET("last_error", json_of_text(status.last_error));
    SET("restarts", json_integer(status.restarts));
    SET("overruns", json_integer(status.overruns));
    SET("poll_hours", json_of_number(status.poll_hours));
    return json;
}

void route_agents(struct call *call)
{
    const char *words = call_argument(call, "q");
    bool by_reachability = call_argument(call, "reachable") != NULL;
    bool reachable;

    if (!call_flag(call, "reachable", &reachable))
        return;

    struct page *page = page_start(call, false);

    if (!page)
        return;
    FLEET_EACH_AGENT (agent, call->parts->fleet) {
        const struct agent_config *config = agent_config(agent);

        if (!config || (by_reachability && agent_status(agent).answering != reachable))
            continue;
        if (words && !strcasestr(config->name, words) && !strcasestr(config->address, words))
            continue;
        page_offer(page,
                   (struct page_item){ .text = "", .id = agent_name(agent), .object = agent });
    }
    page_answer(page, "agents", render_agent);
}
