#include "alarm/moves.h"

#include <string.h>

#include "alarm/describe.h"
#include "alarm/outbox.h"
#include "alarm/shelves.h"
#include "fleet/journal.h"
#include "text/words.h"

struct move {
    struct alarm *alarm;
    struct id_change change;
};

typedef VEC(struct move) move_list;

/* An agent has a laser-wear alarm of its own if a trap has named no laser. */
static bool is_about(const struct alarms *alarms, enum alarm_type type,
                     const struct id_change *change)
{
    if (type == ALARM_AGENT_UNREACHABLE || type == ALARM_AGENT_INCOMPLETE)
        return change->type == ID_OF_AGENT;
    if (change->type == ID_OF_AGENT)
        return type == ALARM_LASER_WEAR && !fleet_find_device(alarms->fleet, change->to);
    return !alarm_type_is_own(type);
}

/* In a merge, the fault may have been raised again under the new id. That alarm then stays, and
 * gets the acknowledgement. Returns true if that is so. */
static bool yields_to_duplicate(struct alarms *alarms, const struct alarm *alarm,
                                const struct id_change *change, int64_t now)
{
    struct alarm *duplicate = alarms_active(alarms, change->to, alarm->type);

    if (!change->is_merge || !duplicate)
        return false;
    if (alarm->handling == OPERATOR_ACK && duplicate->handling == OPERATOR_NONE &&
        duplicate->severity <= alarm->severity &&
        (!alarm->cleared || describe_has_clear_reason(alarm)))
        alarms_handle(alarms, duplicate, OPERATOR_ACK, alarm->handled_by, alarm->handling_reason,
                      now);
    return true;
}

/* Takes the alarms of the old id out of the index, and adds them to the list. */
static void lift_alarms(struct alarms *alarms, const struct id_change *change, move_list *moves,
                        int64_t now)
{
    for (enum alarm_type type = 0; type < ALARM_TYPES; type++) {
        struct alarm *alarm = table_get(&alarms->by_resource[type], change->from);

        if (!alarm || !is_about(alarms, type, change))
            continue;
        if (!strcmp(change->from, change->to)) {
            alarm->worded = NEVER; /* The next review renews the text and the figures. */
        } else if (!yields_to_duplicate(alarms, alarm, change, now)) {
            table_put(&alarms->by_resource[type], change->from, NULL);
            VEC_PUSH(*moves, (struct move){ alarm, *change });
        }
    }
}

/* An alarm that is left at the new id is about something that has gone. It clears, and takes the id
 * that the moves leave free, since a resource has only one alarm of each type. */
static void displace_alarms(struct alarms *alarms, move_list *moves, int64_t now)
{
    struct table by_new_id[ALARM_TYPES] = { { 0 } };
    move_list displaced = { 0 };

    VEC_EACH (move, *moves)
        table_put(&by_new_id[move->alarm->type], move->change.to, move);
    VEC_EACH (move, *moves) {
        enum alarm_type type = move->alarm->type;
        struct alarm *alarm = table_get(&alarms->by_resource[type], move->change.to);
        const struct move *first = move;
        struct id_change change = move->change;

        if (!alarm)
            continue;
        while (table_get(&by_new_id[type], first->change.from))
            first = table_get(&by_new_id[type], first->change.from);
        alarms_clear_because(alarms, change.to, type, "its id now belongs to another device", now);
        change.from = move->change.to;
        change.to = first->change.from;
        table_put(&alarms->by_resource[type], change.from, NULL);
        VEC_PUSH(displaced, (struct move){ alarm, change });
    }
    VEC_EACH (move, displaced)
        VEC_PUSH(*moves, *move);
    VEC_FREE(displaced);
    for (enum alarm_type type = 0; type < ALARM_TYPES; type++)
        table_free(&by_new_id[type]);
}

/* The verdict on a device depends on which of its alarms are raised. */
static void note_alarm(struct alarms *alarms, const struct alarm *alarm, bool raised)
{
    struct device *device = fleet_find_device(alarms->fleet, alarm->resource);

    if (device)
        journal_note_alarm(device, alarm->type, raised);
}

/* All the clears go out before any raise, because two devices may have traded ids. */
static void tell_destinations(struct alarms *alarms, const move_list *moves, int64_t now)
{
    bool *was_told = xcalloc(moves->n + 1, sizeof *was_told);

    VEC_EACH (outbox, alarms->outboxes) {
        for (size_t i = 0; i < moves->n; i++)
            was_told[i] =
                outbox_retract(alarms, *outbox, moves->at[i].alarm, &moves->at[i].change, now);
        for (size_t i = 0; i < moves->n; i++)
            if (was_told[i] && !moves->at[i].alarm->cleared)
                outbox_tell(alarms, *outbox, moves->at[i].alarm);
    }
    free(was_told);
}

static const char *new_id(const struct table *changes, const char *id)
{
    const struct id_change *change = id ? table_get(changes, id) : NULL;

    return change && strcmp(change->to, id) != 0 ? change->to : NULL;
}

/* A shelf for one alarm of an agent has the agent's name as its `device`. */
static void move_shelves(struct alarms *alarms, const struct id_change *changes, size_t count,
                         int64_t now)
{
    struct table devices = { 0 }, agents = { 0 };

    for (size_t i = 0; i < count; i++)
        table_put(changes[i].type == ID_OF_AGENT ? &agents : &devices, changes[i].from,
                  (void *)&changes[i]);
    VEC_EACH (entry, alarms->shelves) {
        struct shelf *shelf = *entry;
        bool is_for_agent = words_equal(shelf->type, alarm_type_names[ALARM_AGENT_UNREACHABLE]) ||
                            words_equal(shelf->type, alarm_type_names[ALARM_AGENT_INCOMPLETE]);
        const char *device = is_for_agent ? NULL : new_id(&devices, shelf->device);
        const char *agent = new_id(&agents, shelf->agent);

        if (!device)
            device = new_id(&agents, shelf->device);
        if ((device || agent) && !shelf->ended_by && shelf->until > now)
            shelves_move(alarms, shelf, device ? device : shelf->device,
                         agent ? agent : shelf->agent, now);
    }
    table_free(&devices);
    table_free(&agents);
}

static void follow_group(struct alarms *alarms, const struct id_change *changes, size_t count,
                         int64_t now)
{
    move_list moves = { 0 };

    for (size_t i = 0; i < count; i++)
        lift_alarms(alarms, &changes[i], &moves, now);
    displace_alarms(alarms, &moves, now);
    move_shelves(alarms, changes, count, now);
    VEC_EACH (move, moves)
        note_alarm(alarms, move->alarm, false);
    VEC_EACH (move, moves) {
        alarms_move(alarms, move->alarm, move->change.to, now);
        note_alarm(alarms, move->alarm, !move->alarm->cleared);
    }
    tell_destinations(alarms, &moves, now);
    VEC_FREE(moves);
}

void moves_follow(struct alarms *alarms, int64_t now)
{
    id_change_list changes = journal_take_id_changes(alarms->fleet);

    for (size_t first = 0, i = 0; i < changes.n; i++) {
        if (!changes.at[i].ends_group && i + 1 < changes.n)
            continue;
        follow_group(alarms, changes.at + first, i + 1 - first, now);
        first = i + 1;
    }
    VEC_FREE(changes);
}
