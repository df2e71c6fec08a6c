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
    struct event_base *base;
    struct peer *peer;
    struct bulk_limits bulk_limits;
    struct discovery discovery;
    struct diag error;
    bool answered;
};

static void on_walked(void *context, const struct walk_result *result)
{
    struct inspection *in = context;

    in->answered |= result->answered;
    if (result->error)
        diag_fail(&in->error, NOWHERE, "%s", result->error);
    event_base_loopbreak(in->base);
}

static void walk(struct inspection *in, struct walk_table *table)
{
    walk_start(in->peer, table, &in->bulk_limits, on_walked, in);
    event_base_dispatch(in->base);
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
        [VERDICT_YIELDS] = "it yields to another profile that matches",
    };
    char missing[OID_TEXT_SIZE] = "";

    if (verdict == VERDICT_OBJECT_MISSING)
        oid_format(profile->detect.present.at[0].oid, missing);
    return json_pack("{ss sb sb so}", "name", profile->name, "matches", verdict == VERDICT_MATCH,
                     "used", used, "reason",
                     *missing ? json_sprintf("the agent has nothing at %s", missing)
                              : json_string(reasons[verdict]));
}

static void detect(struct inspection *in, const struct config *config,
                   const struct agent_config *agent, json_t *report)
{
    struct profile_list candidates = agent->profiles.n ? agent->profiles : config->profiles;
    enum verdict *verdicts = xcalloc(candidates.n, sizeof *verdicts);
    struct walk_table table = { 0 };

    detect_plan(candidates, &table);
    walk(in, &table);
    detect_match(candidates, &table, verdicts);
    json_object_set_new(report, "sys_descr",
                        view_raw(walk_table_value(&table, table.columns.at[0].cells.at)));
    json_object_set_new(report, "sys_object_id",
                        view_raw(walk_table_value(&table, table.columns.at[1].cells.at)));
    for (size_t i = 0; in->answered && i < candidates.n; i++) {
        bool used = agent->profiles.n || verdicts[i] == VERDICT_MATCH;

        if (used)
            discovery_add_profile(&in->discovery, candidates.at[i]);
        json_array_append_new(json_object_get(report, "profiles"),
                              view_verdict(candidates.at[i], verdicts[i], used));
    }
    free(verdicts);
    walk_table_free(&table);
}

/* Adds where the value was looked for, what was there, and what it was taken to mean. */
static void add_value(json_t *values, const char *name, const struct reading *reading,
                      const struct row *row, json_t *meaning, const char *unit)
{
    const struct cell *cell = reading_cell(reading, row);
    const struct column *column = reading_column(reading, row);

    if (column)
        json_array_append_new(
            values, json_pack("{ss so so sO ss}", "name", name, "oid",
                              view_oid(column->oid, cell ? walk_table_full_index(row->table, cell)
                                                         : (struct oid){ 0 }),
                              "raw", view_raw(walk_table_value(row->table, cell)), "value", meaning,
                              "unit", unit));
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
    static const char *const units[FIELDS] = { "", "", "°C", "dBm", "dBm", "h", "s", "s", "", "" };
    char buffer[READING_TEXT_SIZE];

    for (enum field field = 0; field < FIELDS; field++) {
        const struct reading *reading = layout->field[field];
        const char *text = field == FIELD_SERIAL ? reading_serial(reading, row, buffer)
                                                 : reading_text(reading, row, buffer);

        add_value(values, field_names[field], reading, row,
                  field > FIELD_DESCRIPTION ? json_of_number(reading_number(reading, row))
                                            : json_pack("s?", text),
                  units[field]);
    }
    if (layout->end_of_life) {
        enum answer answer = reading_test(layout->end_of_life, row);

        add_value(values, "end_of_life", layout->end_of_life->reading, row,
                  answer ? json_string(answer == ANSWER_YES ? "yes" : "no") : json_null(), "");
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

static void read_devices(struct inspection *in, const struct config *config,
                         struct agent_config *settings, json_t *devices)
{
    struct fleet *fleet = fleet_new();
    struct config single = *config;
    struct walk_table table = { 0 };
    struct decoded_poll decoded = { 0 };

    discovery_plan(&in->discovery, TIER_ALL, &table);
    walk(in, &table);
    discovery_read(&in->discovery, &table, TIER_ALL, &decoded);

    /* A fleet of this one agent gives the devices the ids and the states that the daemon would. */
    single.agents.at = &settings;
    single.agents.n = 1;
    single.agents_by_name = (struct table){ 0 };
    table_put(&single.agents_by_name, settings->name, settings);
    edit_config(fleet, &single, clock_monotonic());

    struct agent *agent = fleet_find_agent(fleet, settings->name);

    observe_answer(fleet, agent, clock_monotonic());
    observe_devices(fleet, agent, decoded.observations.at, decoded.observations.n, true);

    const struct observation *observation = decoded.observations.at;

    VEC_EACH (rows, in->discovery.row_sets) {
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
    if (!decoded.observations.n && in->discovery.row_sets.n) {
        char anchor[OID_TEXT_SIZE];
        const struct device_rows *first = in->discovery.row_sets.at;

        oid_format(first->profile->columns.at[first->layout->anchors.at[0]].oid, anchor);
        diag_fail(
            &in->error, NOWHERE,
            "no device found: %s has no row at %.200s, or none that passes `where`; compare with "
            "snmpwalk, and write each oid without its index",
            first->profile->name, anchor);
    }
    decoded_poll_free(&decoded);
    walk_table_free(&table);
    fleet_free(fleet);
    table_free(&single.agents_by_name);
}

json_t *inspect(const struct config *config, struct agent_config *agent)
{
    struct inspection in = { .base = event_base_new() };
    json_t *report = json_pack("{ss s[] s[]}", "address", agent->address, "profiles", "devices");
    struct network network;

    network_open(&network, in.base, config->name_server);
    in.peer = peer_new(&network, agent);
    detect(&in, config, agent, report);
    if (in.discovery.profiles.n)
        read_devices(&in, config, agent, json_object_get(report, "devices"));
    else
        diag_fail(&in.error, NOWHERE,
                  "it answers, but no profile matches; see why with --all, check that these "
                  "credentials may see the vendor's objects, or write a profile");
    json_object_set_new(report, "error",
                        json_pack("s?", diag_failed(&in.error) ? in.error.text : NULL));
    peer_free(in.peer);
    discovery_free(&in.discovery);
    network_close(&network);
    event_base_free(in.base);
    return report;
}
