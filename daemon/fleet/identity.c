#include "fleet/identity.h"

#include <string.h>

#include "base/units.h"
#include "fleet/accounting.h"
#include "fleet/status.h"

#define SAME_VISIT (7 * DAY) /* within which an operator reports a swap that a serial has shown */

struct change {
    struct device *device;
    struct unit *old;
    const char *serial;
};

static void journal_placement(struct fleet *fleet, struct unit *unit, struct device *device,
                              int64_t end)
{
    VEC_PUSH(fleet->journal.placements,
             (struct placement){ unit->key, device->key, unit->moved, end });
    fleet_touch_unit(fleet, unit);
    fleet_touch_device(fleet, device);
    fleet_ask_review(fleet, device);
}

static void take_out(struct fleet *fleet, struct unit *unit, int64_t now)
{
    struct device *device = unit->device;

    /* Its last state held for as long as its agent was heard, and no longer. */
    books_set_state(fleet, unit, STATE_UNKNOWN,
                    device->agent ? MIN(now, device->agent->heard_until + 1) : now);
    journal_placement(fleet, unit, device, now);
    unit->moved = now;
    unit->device = NULL;
    device->unit = NULL;
}

static void put_in(struct fleet *fleet, struct unit *unit, struct device *device, int64_t now)
{
    device->unit = unit;
    unit->device = device;
    unit->agent_clock_at_update = device->agent ? device->agent->heard_total : 0;
    unit->moved = now;
    journal_placement(fleet, unit, device, NEVER);
}

void identity_install(struct fleet *fleet, struct device *device, int64_t now)
{
    put_in(fleet, fleet_add_unit(fleet, device->kind, now), device, now);
}

/* For a unit that is seen to arrive, so that its age is known. */
static void install_new(struct fleet *fleet, struct device *device, int64_t now)
{
    identity_install(fleet, device, now);
    device->unit->installed = now;
}

static bool is_in_use(const struct unit *unit)
{
    const struct agent *agent = unit->device ? unit->device->agent : NULL;

    return agent && agent->config && unit->device->present &&
           agent->misses < MISSES_UNTIL_UNREACHABLE;
}

/* The oldest unit with this serial that could have moved to the device. Sets *taken if there is
 * one that could not. A row that is merely provisioned draws no unit away from another position. */
static struct unit *find_movable(const struct fleet *fleet, const struct change *change,
                                 bool *taken)
{
    struct unit *found = NULL;

    for (struct unit *unit = fleet_find_unit(fleet, change->serial, NULL); unit;
         unit = fleet_find_unit(fleet, change->serial, unit)) {
        if (unit->kind != change->device->kind || unit->closed)
            continue;
        if (!unit->device || (change->device->present && !is_in_use(unit)))
            found = found ? found : unit;
        else
            *taken = true;
    }
    return found;
}

void identity_vacate(struct fleet *fleet, struct unit *unit, int64_t now)
{
    struct device *from = unit->device;

    if (from) {
        take_out(fleet, unit, now);
        identity_install(fleet, from, now);
    }
}

void identity_move(struct fleet *fleet, struct unit *unit, struct device *to, int64_t now)
{
    struct device *from = unit->device;

    if (to->unit)
        take_out(fleet, to->unit, now);
    identity_vacate(fleet, unit, now);
    put_in(fleet, unit, to, now);
    fleet_record(fleet, now, "moved", to->id, NULL, "unit %s is now here%s%s", unit->serial,
                 from ? ", from " : "", from ? from->id : "");
}

static void fill(struct fleet *fleet, const struct change *change, int64_t now)
{
    struct device *device = change->device;
    bool taken = false;
    struct unit *unit = find_movable(fleet, change, &taken);

    if (unit) {
        identity_move(fleet, unit, device, now);
        return;
    }
    if (!device->unit)
        install_new(fleet, device, now);
    if (device->present || !taken) {
        fleet_set_serial(fleet, device->unit, change->serial);
        fleet_touch_unit(fleet, device->unit);
    }
}

bool identity_has_failed(const struct unit *unit)
{
    for (size_t i = 0; i < unit->n_lasers; i++)
        if (unit->lasers[i].wear.failed)
            return true;
    return false;
}

static const struct replacement *note_replacement(struct fleet *fleet,
                                                  struct replacement replacement, size_t at)
{
    const char *serial = replacement.old->serial;

    if (!replacement.model)
        replacement.model = figures_model(fleet, replacement.device)->name;
    fleet_put_replacement(fleet, replacement, at);
    VEC_PUSH(fleet->journal.replacements, at);
    struct buf data = { 0 };

    json_append_to(&data,
                   json_pack("{sI sI sI so so sb so}", "replacement", (json_int_t)at + 1,
                             "old_unit", (json_int_t)replacement.old->key, "new_unit",
                             (json_int_t)replacement.fresh->key, "serial", json_of_text(serial),
                             "model", json_of_text(replacement.model), "failed", replacement.failed,
                             "reason", json_of_text(replacement.reason)));
    fleet_record(fleet, replacement.time, "replaced", replacement.device->id, replacement.actor,
                 "unit %s (%s) was replaced%s%s%s", serial ? serial : "without a serial",
                 replacement.model, replacement.failed ? " after failing" : "",
                 replacement.reason ? ": " : "", replacement.reason ? replacement.reason : "")
        ->data = data.data;
    return &fleet->replacements.at[at];
}

const struct replacement *identity_replace(struct fleet *fleet, struct device *device, bool failed,
                                           const char *actor, const char *reason, int64_t now)
{
    struct unit *old = device->unit;

    for (size_t at = 0; at < fleet->replacements.n; at++) {
        struct replacement seen = fleet->replacements.at[at];

        if (seen.fresh == old && !seen.actor && now - seen.time < SAME_VISIT)
            return note_replacement(fleet,
                                    (struct replacement){ seen.time, device, seen.old, old,
                                                          failed || seen.failed, actor, reason,
                                                          seen.model },
                                    at);
    }
    old->closed = true;
    take_out(fleet, old, now);
    install_new(fleet, device, now);
    return note_replacement(
        fleet, (struct replacement){ now, device, old, device->unit, failed, actor, reason, NULL },
        fleet->replacements.n);
}

void identity_precede(struct fleet *fleet, struct device *device, struct unit *old,
                      const char *model, struct unit *fresh, int64_t time)
{
    if (!old->device)
        old->moved = MAX(old->moved, time);
    if (!fresh->installed && fresh->first_seen >= time)
        fresh->installed = time;
    note_replacement(fleet,
                     (struct replacement){ time, device, old, fresh, false, "import", NULL, model },
                     fleet->replacements.n);
}

void identity_update(struct fleet *fleet, const struct observation *observations, size_t n,
                     int64_t now)
{
    VEC(struct change) changes = { 0 };

    /* All that have gone come out first, so that units which swapped rows find each other's. */
    for (size_t i = 0; i < n; i++) {
        struct device *device = *observations[i].device;
        struct unit *unit = device->unit;
        const char *serial = observations[i].serial;

        if (!serial || (unit->serial && !strcmp(unit->serial, serial)))
            continue;
        VEC_PUSH(changes, (struct change){ device, unit->serial ? unit : NULL, serial });
        if (unit->serial)
            take_out(fleet, unit, now);
    }
    VEC_EACH (change, changes)
        fill(fleet, change, now);
    VEC_EACH (change, changes)
        if (change->old && !change->old->device)
            note_replacement(
                fleet,
                (struct replacement){ now, change->device, change->old, change->device->unit,
                                      identity_has_failed(change->old), NULL, NULL, NULL },
                fleet->replacements.n);
    VEC_FREE(changes);
}

void identity_follow(struct fleet *fleet, struct unit *unit, int64_t last_present, int64_t now)
{
    for (struct unit *other = fleet_find_unit(fleet, unit->serial, NULL); other;
         other = fleet_find_unit(fleet, unit->serial, other)) {
        if (other != unit && other->kind == unit->kind && other->first_seen > last_present &&
            is_in_use(other)) {
            other->closed = true;
            identity_move(fleet, unit, other->device, now);
            return;
        }
    }
}
