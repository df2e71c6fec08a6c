#include "snmp/losses.h"

#include "fleet/observe.h"

static bool has_had_rows(const struct walk_table *table)
{
    VEC_EACH (column, table->columns)
        if (column->column->tiers && walk_table_has_had_rows(column))
            return true;
    return false;
}

/* Returns how many working devices have had a current before, if none has one in this poll. */
static uint32_t count_vanished_currents(const struct decoded_poll *decoded)
{
    uint32_t count = 0;

    VEC_EACH (observation, decoded->observations) {
        const struct device *device = *observation->device;

        if (observation_has_current(observation))
            return 0;
        if (device && device_state(device) == STATE_ON && device_has_polled_laser(device))
            count++;
    }
    return count;
}

/* Returns how many devices an agent had, if it lists none of them any more. A single device may
 * simply have been removed. */
static uint32_t count_vanished_devices(const struct agent *agent,
                                       const struct decoded_poll *decoded)
{
    VEC_EACH (observation, decoded->observations)
        if (*observation->device)
            return 0;

    size_t count = agent_occupied_devices(agent);

    return count > 1 ? (uint32_t)count : 0;
}

struct poll_losses losses_find(const struct agent *agent, unsigned tiers,
                               const struct walk_table *table, const struct walk_result *result,
                               const struct decoded_poll *decoded)
{
    struct poll_losses losses = { .states = (uint32_t)decoded->unread_states,
                                  .currents = (uint32_t)decoded->unread_currents,
                                  .rows = decoded->rows_unread };

    /* A walk takes a column that gets no reply to be absent, unless it has seen rows there. After a
     * restart of the daemon, only the fleet still knows that there were rows. */
    if (result->dropped_tiers && !has_had_rows(table))
        losses.rows = losses.rows || agent_active_devices(agent) > 0;
    else if ((result->dropped_tiers & tiers & TIER_CURRENT) && !losses.currents)
        losses.currents = count_vanished_currents(decoded);
    if (tiers & TIER_CURRENT)
        losses.by_edit = observe_currents_lost_by_edit(agent);
    if (!poll_has_losses(losses))
        losses.vanished = count_vanished_devices(agent, decoded);
    return losses;
}
