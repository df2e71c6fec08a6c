/* Fuzzes the handling of an agent's replies, from the datagram to the fleet and its alarms.
 *
 * Random datagrams would never hold a profile's OIDs. So the input is also read as text: a line
 * with a profile's name, and then "COLUMN INDEX VALUE" for each value, with "-" to end a poll. */
#include <assert.h>
#include <math.h>
#include <string.h>

#include "alarm/rules.h"
#include "base/units.h"
#include "fleet/edit.h"
#include "fleet/observe.h"
#include "fleet/status.h"
#include "profile/trap_event.h"
#include "snmp/inbound.h"
#include "targets.h"
#include "text/number.h"

#define START (50 * YEAR)

enum { MAX_POLLS = 20 };

/* Decodes the input as a datagram, both as a reply and as a trap. */
static void decode(struct input input, const struct discovery *discovery)
{
    const struct credentials *credentials = fuzz_defaults()->credentials.at;
    struct inbound inbound = { .data = (unsigned char *)input.text, .length = input.length };
    struct reply reply = { 0 };
    struct usm usm = { 0 };
    struct trap_event trap_event;

    codec_peek_id(inbound.data, input.length);
    codec_decode(inbound.data, input.length, credentials, &usm, &reply);
    if (input.length && inbound_peek(&inbound) && inbound_open(&inbound, credentials, &usm))
        trap_event_read(discovery, &inbound.trap, &trap_event);
    inbound_free(&inbound);
    codec_free_reply(&reply);
    usm_forget(&usm);
}

/* Adds the cell of a line "COLUMN INDEX VALUE". The value is a number, an OID with a leading dot,
 * or else an octet string. */
static void add_value(struct walk_table *table, char *line)
{
    struct walk_table_column *column =
        &table->columns.at[strtoul(strsep(&line, " "), NULL, 10) % table->columns.n];
    uint32_t arcs[OID_MAX_ARCS];
    const char *index = strsep(&line, " ");
    struct value value = { VALUE_OCTETS, NAN, line ? line : "", line ? strlen(line) : 0 };
    size_t n = index ? oid_parse(index, arcs) : 0;

    if (number_parse(value.octets, &value.number))
        value = (struct value){ VALUE_NUMBER, value.number, "", 0 };
    else if (*value.octets == '.')
        value = (struct value){ VALUE_OID, NAN, value.octets + 1, value.length - 1 };
    if (n && n + column->column->oid.n <= OID_MAX_ARCS && column->coverage != COVERAGE_UNASKED)
        walk_table_add_cell(table, column, (struct oid){ arcs, n }, &value);
}

static void poll_once(struct alarms *alarms, struct discovery *discovery, char **rest,
                      unsigned tiers, int64_t now)
{
    struct fleet *fleet = alarms->fleet;
    struct agent *agent = fleet_agent_at(fleet, 0);
    struct decoded_poll decoded = { 0 };
    struct walk_table table = { 0 };

    discovery_plan(discovery, tiers, &table);
    for (char *line = strsep(rest, "\n"); line && strcmp(line, "-") != 0; line = strsep(rest, "\n"))
        add_value(&table, line);
    VEC_EACH (column, table.columns)
        if (column->coverage != COVERAGE_UNASKED)
            column->coverage = COVERAGE_WHOLE;
    walk_table_finish(&table);
    discovery_read(discovery, &table, tiers, &decoded);
    observe_answer(fleet, agent, now);
    observe_devices(fleet, agent, decoded.observations.at, decoded.observations.n, true);
    rules_review_changes(alarms, now);
    FLEET_EACH_DEVICE (device, fleet) {
        struct unit_status unit = device_status(fleet, device, now).unit;
        struct ledger ledger = unit.lifetime.ledger;

        assert(ledger.on >= 0 && ledger.sleep >= 0 && ledger.off >= 0 && ledger.cycles >= 0);
        assert(ledger_observed(&ledger) <= now - unit.first_seen);
    }
    decoded_poll_free(&decoded);
    walk_table_free(&table);
}

void fuzz_agent(struct input input)
{
    const struct config *config = fuzz_defaults();
    struct agent_config settings = { .name = "a", .current_scale = 1, .poll = config->poll };
    struct agent_config *agents[] = { &settings };
    struct config single = *config;
    struct alarms alarms = { .fleet = fleet_new() };
    struct discovery discovery = { 0 };
    char *copy = xstrdup(input.text);
    char *rest = copy;
    const char *name = strsep(&rest, "\n");
    const struct profile *profile = config->profiles.at[table_hash(name) % config->profiles.n];

    /* A name that is no profile's keeps the profile that its hash has picked. */
    VEC_EACH (other, config->profiles)
        if (strcmp((*other)->name, name) == 0)
            profile = *other;
    discovery_add_profile(&discovery, profile);
    memcpy(settings.model, config->models.of_kind, sizeof settings.model);
    single.agents.at = agents;
    single.agents.n = COUNT(agents);
    single.agents_by_name = (struct table){ 0 };
    table_put(&single.agents_by_name, settings.name, &settings);
    edit_config(alarms.fleet, &single, START);
    for (int64_t poll = 0; rest && poll < MAX_POLLS; poll++) {
        unsigned tiers = poll % 4 == 3 ? TIER_STATE : TIER_ALL;

        poll_once(&alarms, &discovery, &rest, tiers, START + poll * MINUTE);
    }
    decode(input, &discovery);
    discovery_free(&discovery);
    alarms_free(&alarms);
    fleet_free(alarms.fleet);
    table_free(&single.agents_by_name);
    free(copy);
}
