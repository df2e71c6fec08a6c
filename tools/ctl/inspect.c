#include "ctl/inspect.h"

#include <event2/event.h>
#include <math.h>
#include <string.h>

#include "clock.h"
#include "fleet/edit.h"
#include "fleet/observe.h"
#include "profile/discovery.h"
#include "snmp/walk.h"
#include "text/utf8.h"

struct inspection {
    struct snapshot *saved; /* The walk that stands in for the agent, or NULL. */
    struct event_base *base;
    struct peer *peer;
    struct bulk_limits bulk_limits;
    struct discovery discovery;
    struct diag error; /* The first error. */
    bool answered;     /* The agent has replied at least once. */
    bool aborted;      /* The last walk was given up. */
};

static void on_walked(void *context, const struct walk_result *result)
{
    struct inspection *inspection = context;

    if (result->answered)
        inspection->answered = true;
    inspection->aborted = result->aborted;
    if (result->error)
        diag_fail(&inspection->error, NOWHERE, "%s", result->error);
    event_base_loopbreak(inspection->base);
}

/* Fills the table's requested columns, from the saved walk or else from the agent. */
static void walk(struct inspection *inspection, struct walk_table *table)
{
    if (inspection->saved) {
        snapshot_walk(inspection->saved, table, &inspection->error);
        inspection->answered = true;
        return;
    }
    walk_start(inspection->peer, table, &inspection->bulk_limits, on_walked, inspection);
    event_base_dispatch(inspection->base);
}

static json_t *view_oid(struct oid column, struct oid index)
{
    char text[OID_TEXT_SIZE];
    uint32_t arcs[OID_MAX_ARCS];

    oid_format(oid_join(column, index, arcs), text);
    return json_string(text);
}

static json_t *view_raw(struct value value)
{
    char text[1024];

    if (value.type == VALUE_OCTETS || value.type == VALUE_OID)
        return json_string(utf8_printable(text, sizeof text, value.octets, value.length));
    return json_of_number(value.number);
}

static json_t *view_verdict(const struct profile *profile, enum verdict verdict, bool used)
{
    static const char *const reasons[] = {
        [VERDICT_MATCH] = "it matches",
        [VERDICT_UNDETECTABLE] = "it has no detect, so it is used only where it is named",
        [VERDICT_OTHER_OBJECT_ID] = "sysObjectID is not one of its sys_object_id",
        [VERDICT_OTHER_DESCRIPTION] = "sysDescr does not fit its sys_descr",
        [VERDICT_OBJECT_PRESENT] = "the agent has an object of its oid_absent",
        [VERDICT_UNREAD] = "its objects could not be read",
        [VERDICT_NOT_PROBED] = "it was not tried, because another vendor's profile matches",
        [VERDICT_YIELDS] = "it yields to another profile that matches",
    };
    json_t *json = json_object();

    SET("name", json_string(profile->name));
    SET("matches", json_boolean(verdict == VERDICT_MATCH));
    SET("used", json_boolean(used));
    if (verdict == VERDICT_OBJECT_MISSING) {
        char missing[OID_TEXT_SIZE];

        oid_format(profile->detect.present.at[0].oid, missing);
        SET("reason", json_sprintf("the agent has nothing at %s", missing));
    } else {
        SET("reason", json_string(reasons[verdict]));
    }
    return json;
}

/* Chooses the profiles, and reports the verdict on each. A profile that the agent's config names is
 * used even if it does not match. */
static void detect(struct inspection *inspection, const struct config *config,
                   const struct agent_config *agent, json_t *report)
{
    struct profile_list candidates = agent->profiles.n ? agent->profiles : config->profiles;
    struct detector *detector = detector_new(candidates, agent->profiles.n > 0);
    struct walk_table table = { 0 };

    for (bool first = true; detector_plan(detector, &table); first = false) {
        walk(inspection, &table);
        detector_read(detector, &table, inspection->aborted);
        for (size_t i = 0; first && i < table.columns.n; i++)
            json_object_set_new(report, i == DETECT_SYS_DESCR ? "sys_descr" : "sys_object_id",
                                view_raw(walk_table_value(&table, table.columns.at[i].cells.at)));
        walk_table_free(&table);
    }
    for (size_t i = 0; inspection->answered && i < candidates.n; i++) {
        enum verdict verdict = detector_verdict(detector, i);
        bool used = agent->profiles.n || verdict == VERDICT_MATCH;

        if (used)
            discovery_add_profile(&inspection->discovery, candidates.at[i]);
        json_array_append_new(json_object_get(report, "profiles"),
                              view_verdict(candidates.at[i], verdict, used));
    }
    detector_free(detector);
}

/* Adds one value to the report: its OID, the raw varbind, and the decoded `meaning`, whose
 * reference this takes over. Nothing is added if the profile has no such reading. */
static void add_value(json_t *values, const char *name, const struct reading *reading,
                      const struct row *row, json_t *meaning, const char *unit)
{
    const struct cell *cell = reading_cell(reading, row);
    const struct column *column = reading_column(reading, row);

    if (column) {
        struct oid index = cell ? walk_table_full_index(row->table, cell) : (struct oid){ 0 };
        json_t *raw = view_raw(walk_table_value(row->table, cell));

        json_array_append_new(values, json_pack("{ss so so sO ss}", "name", name, "oid",
                                                view_oid(column->oid, index), "raw", raw, "value",
                                                meaning, "unit", unit));
    }
    json_decref(meaning);
}

static void add_state(json_t *values, const char *name, const struct state_rule *rule,
                      const struct row *row)
{
    struct observation found = { 0 };

    if (!rule)
        return;
    add_value(
        values, name, rule->reading, row,
        reading_state(rule, row, &found) ? json_string(state_names[found.state]) : json_null(), "");
    add_state(values, "when_on", rule->when_on, row);
    add_state(values, "when_down", rule->when_down, row);
}

static void add_fields(json_t *values, const struct layout *layout, const struct row *row)
{
    static const char *const units[FIELDS] = {
        [FIELD_TEMPERATURE] = "°C",    [FIELD_INPUT_POWER] = "dBm", [FIELD_OUTPUT_POWER] = "dBm",
        [FIELD_OPERATING_HOURS] = "h", [FIELD_SLEEP_TIME] = "s",    [FIELD_OFF_TIME] = "s",
    };
    char buffer[READING_TEXT_SIZE];

    for (enum field field = 0; field < FIELDS; field++) {
        const struct reading *reading = layout->field[field];
        json_t *meaning;

        if (field == FIELD_SERIAL)
            meaning = json_pack("s?", reading_serial(reading, row, buffer));
        else if (field == FIELD_DESCRIPTION)
            meaning = json_pack("s?", reading_text(reading, row, buffer));
        else
            meaning = json_of_number(reading_number(reading, row));
        add_value(values, field_names[field], reading, row, meaning,
                  units[field] ? units[field] : "");
    }
    if (layout->end_of_life) {
        enum answer answer = reading_test(layout->end_of_life, row);

        json_t *meaning = json_null();

        if (answer)
            meaning = json_string(answer == ANSWER_YES ? "yes" : "no");
        add_value(values, "end_of_life", layout->end_of_life->reading, row, meaning, "");
    }
}

static void add_lasers(json_t *values, const struct observation *observation,
                       const struct row *device_row, double scale)
{
    VEC_EACH (laser, observation->lasers) {
        struct row row = { device_row->table, device_row->columns, laser->source->index };
        const char *unit = laser->percent ? "%" : "mA";
        char name[READING_TEXT_SIZE + 32];

        if (laser->optional && !(laser->current > 0))
            continue;
        snprintf(name, sizeof name, "laser %s", laser->name);
        add_value(values, name, laser->source->layout->current, &row,
                  json_of_number(scale * laser->current), unit);
        for (enum limit limit = 0; limit < LIMITS; limit++) {
            snprintf(name, sizeof name, "laser %s %s", laser->name, limit_names[limit]);
            add_value(values, name, laser->source->layout->limit[limit], &row,
                      json_of_number(scale * laser->limit[limit]), unit);
        }
    }
}

static void read_devices(struct inspection *inspection, const struct config *config,
                         struct agent_config *settings, json_t *devices)
{
    struct fleet *fleet = fleet_new();
    struct config single = *config;
    struct walk_table table = { 0 };
    struct decoded_poll decoded = { 0 };

    discovery_plan(&inspection->discovery, TIER_ALL, &table);
    walk(inspection, &table);
    discovery_read(&inspection->discovery, &table, TIER_ALL, &decoded);

    /* A fleet of this one agent gives the devices the ids and the states that the daemon would. */
    single.agents.at = &settings;
    single.agents.n = 1;
    single.agents_by_name = (struct table){ 0 };
    table_put(&single.agents_by_name, settings->name, settings);
    edit_config(fleet, &single, clock_monotonic());

    struct agent *agent = fleet_find_agent(fleet, settings->name);

    observe_answer(fleet, agent, clock_monotonic());
    observe_devices(fleet, agent, decoded.observations.at, decoded.observations.n, true);

    /* There is one observation for each row, in the same order. */
    const struct observation *observation = decoded.observations.at;

    VEC_EACH (rows, inspection->discovery.row_sets) {
        VEC_EACH (entry, rows->entries) {
            struct row row = { &table, table.columns.at + rows->first_column,
                               device_row_index(rows, entry) };
            json_t *values = json_array();

            add_state(values, "state", rows->layout->state, &row);
            add_fields(values, rows->layout, &row);
            add_lasers(values, observation++, &row, settings->current_scale);
            json_array_append_new(devices,
                                  json_pack("{ss ss ss ss so}", "id", device_id(entry->device),
                                            "kind", kind_names[device_kind(entry->device)], "state",
                                            state_names[device_state(entry->device)], "profile",
                                            rows->profile->name, "values", values));
        }
    }
    if (!decoded.observations.n && inspection->discovery.row_sets.n) {
        char anchor[OID_TEXT_SIZE];
        const struct device_rows *first = inspection->discovery.row_sets.at;

        oid_format(first->profile->columns.at[first->layout->anchors.at[0]].oid, anchor);
        diag_fail(
            &inspection->error, NOWHERE,
            "no device found: %s has no row at %.200s, or none that passes `where`; compare with "
            "snmpwalk, and write each oid without its index",
            first->profile->name, anchor);
    }
    decoded_poll_free(&decoded);
    walk_table_free(&table);
    fleet_free(fleet);
    table_free(&single.agents_by_name);
}

json_t *inspect(const struct config *config, struct agent_config *agent, struct snapshot *saved)
{
    struct inspection inspection = { .saved = saved };
    json_t *report =
        json_pack("{ss? s[] s[]}", "address", saved ? NULL : agent->address, "profiles", "devices");
    struct network network;

    if (!saved) {
        inspection.base = event_base_new();
        network_open(&network, inspection.base, config->name_server);
        inspection.peer = peer_new(&network, agent);
    }
    detect(&inspection, config, agent, report);
    if (inspection.discovery.profiles.n)
        read_devices(&inspection, config, agent, json_object_get(report, "devices"));
    else if (saved)
        diag_fail(&inspection.error, (struct place){ saved->file, 0 },
                  "no profile matches; see why with --all, check that the walk has the system "
                  "group and the vendor's objects, or write a profile");
    else
        diag_fail(&inspection.error, NOWHERE,
                  "it answers, but no profile matches; see why with --all, check that these "
                  "credentials may see the vendor's objects, or write a profile");
    json_object_set_new(
        report, "error",
        json_pack("s?", diag_failed(&inspection.error) ? inspection.error.text : NULL));
    discovery_free(&inspection.discovery);
    if (!saved) {
        peer_free(inspection.peer);
        network_close(&network);
        event_base_free(inspection.base);
    }
    return report;
}
