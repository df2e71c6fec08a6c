#include "fleet/fleet.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/units.h"
#include "fleet/overrides.h"
#include "fleet/parameters.h"

struct agent *fleet_add_agent(struct fleet *fleet, const char *name)
{
    struct agent *agent = ARENA_NEW(&fleet->arena, struct agent, 1);

    VEC_PUSH(fleet->agents, agent);
    agent->key = (int64_t)fleet->agents.n;
    agent->name = arena_strdup(&fleet->arena, name);
    agent->uptime = NAN;
    table_put(&fleet->agents_by_name, agent->name, agent);
    return agent;
}

static const char *id_of(const void *fleet, uint32_t key)
{
    return ((const struct fleet *)fleet)->devices.at[key - 1]->id;
}

static const char *serial_of(const void *fleet, uint32_t key)
{
    return ((const struct fleet *)fleet)->units.at[key - 1]->serial;
}

struct device *fleet_find_device(const struct fleet *fleet, const char *id)
{
    uint32_t key = index_find(&fleet->devices_by_id, id, 0, id_of, fleet);

    return key ? fleet->devices.at[key - 1] : NULL;
}

struct unit *fleet_find_unit(const struct fleet *fleet, const char *serial,
                             const struct unit *after)
{
    uint32_t key = serial ? index_find(&fleet->units_by_serial, serial, after ? after->key : 0,
                                       serial_of, fleet)
                          : 0;

    return key ? fleet->units.at[key - 1] : NULL;
}

struct device *fleet_add_device(struct fleet *fleet, struct agent *agent, const char *id,
                                enum kind kind)
{
    size_t size = strlen(id) + 1, bytes = offsetof(struct device, id) + size;
    struct device *device = (struct device *)ARENA_NEW(&fleet->positions, int64_t, (bytes + 7) / 8);

    VEC_PUSH(fleet->devices, device);
    device->key = (uint32_t)fleet->devices.n;
    memcpy(device->id, id, size);
    device->kind = (uint8_t)kind;
    device->agent = agent;
    if (agent)
        VEC_PUSH(agent->devices, device);
    index_add(&fleet->devices_by_id, device->key, id_of, fleet);
    return device;
}

struct unit *fleet_add_unit(struct fleet *fleet, enum kind kind, int64_t now)
{
    struct unit *unit = ARENA_NEW(&fleet->arena, struct unit, 1);

    VEC_PUSH(fleet->units, unit);
    unit->key = (uint32_t)fleet->units.n;
    unit->kind = (uint8_t)kind;
    unit->first_seen = now;
    unit->temperature = unit->input_power = unit->output_power = unit->operating_hours = NAN;
    return unit;
}

/* A million lasers share a handful of names. */
static const char *shared_name(struct fleet *fleet, const char *name)
{
    char *shared = table_get(&fleet->names, name);

    if (!shared) {
        shared = arena_strdup(&fleet->arena, name);
        table_put(&fleet->names, shared, shared);
    }
    return shared;
}

struct laser *fleet_add_laser(struct fleet *fleet, struct unit *unit, const char *name)
{
    size_t at = unit->n_lasers;

    if (at == UNIT_MOST_LASERS)
        return NULL;
    /* The room doubles. Nearly all units have one laser, and waste none. */
    if (!(at & (at - 1))) {
        struct laser *room = ARENA_NEW(&fleet->arena, struct laser, MAX(2 * at, 1));

        unit->lasers = at ? memcpy(room, unit->lasers, at * sizeof *room) : room;
    }
    unit->n_lasers++;
    for (; at > 0 && strverscmp(unit->lasers[at - 1].name, name) > 0; at--)
        unit->lasers[at] = unit->lasers[at - 1];
    unit->lasers[at] = (struct laser){ .name = shared_name(fleet, name),
                                       .wear = wear_new(),
                                       .first = { NAN, NAN, NAN },
                                       .forecast = laser_forecast_none(),
                                       .current = NAN };
    return &unit->lasers[at];
}

void fleet_set_reported(struct fleet *fleet, struct laser *laser, enum limit limit, double value)
{
    if (isnan(value))
        return;
    if (!laser->reported)
        laser->reported =
            arena_copy(&fleet->arena, (float[LIMITS]){ NAN, NAN, NAN }, LIMITS, sizeof(float));
    laser->reported[limit] = (float)value;
}

void fleet_put_replacement(struct fleet *fleet, struct replacement replacement, size_t at)
{
    replacement.model = shared_name(fleet, replacement.model);
    replacement.actor = arena_strdup(&fleet->arena, replacement.actor);
    replacement.reason = arena_strdup(&fleet->arena, replacement.reason);
    if (at < fleet->replacements.n)
        fleet->replacements.at[at] = replacement;
    else
        VEC_PUSH(fleet->replacements, replacement);
}

struct parameter *fleet_parameter(struct fleet *fleet, const char *name)
{
    struct parameter *parameter = table_get(&fleet->parameters_by_name, name);

    if (!parameter) {
        parameter = ARENA_NEW(&fleet->arena, struct parameter, 1);
        parameter->name = arena_strdup(&fleet->arena, name);
        VEC_PUSH(fleet->parameters, parameter);
        table_put(&fleet->parameters_by_name, parameter->name, parameter);
    }
    return parameter;
}

void fleet_set_serial(struct fleet *fleet, struct unit *unit, const char *serial)
{
    if (!serial)
        return;
    unit->serial = arena_strdup(&fleet->positions, serial);
    index_add(&fleet->units_by_serial, unit->key, serial_of, fleet);
}

void fleet_touch_clocks(struct fleet *fleet, struct agent *agent)
{
    if (!agent->dirty)
        VEC_PUSH(fleet->journal.agents, agent);
    agent->dirty = true;
}

void fleet_touch_agent(struct fleet *fleet, struct agent *agent)
{
    fleet_touch_clocks(fleet, agent);
    agent->dirty_full = true;
}

void fleet_touch_device(struct fleet *fleet, struct device *device)
{
    if (!device->dirty)
        VEC_PUSH(fleet->journal.devices, device);
    device->dirty = true;
}

void fleet_touch_books(struct fleet *fleet, struct unit *unit)
{
    if (!unit->dirty)
        VEC_PUSH(fleet->journal.units, unit);
    unit->dirty = true;
}

void fleet_touch_unit(struct fleet *fleet, struct unit *unit)
{
    fleet_touch_books(fleet, unit);
    unit->dirty_full = true;
}

void fleet_touch_readings(struct fleet *fleet, struct unit *unit, int64_t now)
{
    if (!unit->waiting && !unit->dirty_full) {
        VEC_PUSH(fleet->journal.deferred, (struct deferred_unit){ unit, now });
        unit->waiting = true;
    }
}

void fleet_ask_review(struct fleet *fleet, struct device *device)
{
    if (!device->to_review)
        VEC_PUSH(fleet->to_review, device);
    device->to_review = true;
}

struct audit_event *fleet_record(struct fleet *fleet, int64_t now, const char *type,
                                 const char *resource, const char *actor, const char *format, ...)
{
    char *text;
    va_list args;

    va_start(args, format);
    if (vasprintf(&text, format, args) < 0)
        abort();
    va_end(args);
    VEC_PUSH(fleet->journal.events,
             (struct audit_event){ now, type, xstrdup(resource), xstrdup(actor), text, 0, NULL });
    return &fleet->journal.events.at[fleet->journal.events.n - 1];
}

void fleet_close_tally(struct fleet *fleet, const struct unit *unit, struct laser *laser)
{
    if (laser->sums)
        VEC_PUSH(fleet->journal.daily_sums,
                 (struct unit_sums){ unit->key, laser->name, *laser->sums });
    free(laser->sums);
    laser->sums = NULL;
}

void fleet_clear_journal(struct fleet *fleet)
{
    struct journal *journal = &fleet->journal;

    VEC_EACH (agent, journal->agents)
        (*agent)->dirty = (*agent)->dirty_full = false;
    VEC_EACH (device, journal->devices)
        (*device)->dirty = false;
    VEC_EACH (unit, journal->units)
        (*unit)->dirty = (*unit)->dirty_full = false;
    VEC_EACH (event, journal->events) {
        free(event->resource);
        free(event->actor);
        free(event->text);
        free(event->data);
    }
    VEC_FREE(journal->agents);
    VEC_FREE(journal->devices);
    VEC_FREE(journal->units);
    VEC_FREE(journal->transitions);
    VEC_FREE(journal->silences);
    VEC_FREE(journal->placements);
    VEC_FREE(journal->spans);
    VEC_FREE(journal->daily_sums);
    VEC_FREE(journal->events);
    VEC_FREE(journal->staged_placements);
    xstrset(&journal->stage, NULL);
    VEC_FREE(journal->replacements);
    if (journal->deferred_taken > journal->deferred.n / 2) {
        journal->deferred.n -= journal->deferred_taken;
        memmove(journal->deferred.at, journal->deferred.at + journal->deferred_taken,
                journal->deferred.n * sizeof *journal->deferred.at);
        journal->deferred_taken = 0;
    }
}

void fleet_configure(struct fleet *fleet, const struct config *config)
{
    fleet->config = config;
    VEC_EACH (settings, config->agents)
        if (!table_get(&fleet->agents_by_name, (*settings)->name))
            fleet_touch_agent(fleet, fleet_add_agent(fleet, (*settings)->name));
    VEC_EACH (entry, fleet->agents) {
        struct agent *agent = *entry;

        agent->config = table_get(&config->agents_by_name, agent->name);
        agent->elsewhere = agent->config && agent->config->elsewhere;
        agent->config = agent->elsewhere ? NULL : agent->config;
        agent->listening &= agent->config != NULL;
        parameters_choose_models(config, agent);
    }
    VEC_EACH (device, fleet->devices)
        notes_resolve(fleet, *device);
}

void fleet_free(struct fleet *fleet)
{
    fleet_clear_journal(fleet);
    VEC_EACH (agent, fleet->agents) {
        VEC_FREE((*agent)->devices);
        free((*agent)->last_error);
        free((*agent)->profiles);
        free((*agent)->settings);
    }
    VEC_EACH (parameter, fleet->parameters)
        free((*parameter)->value);
    VEC_FREE(fleet->parameters);
    table_free(&fleet->parameters_by_name);
    VEC_EACH (device, fleet->devices) {
        notes_free((*device)->notes);
        free((*device)->description);
    }
    VEC_EACH (unit, fleet->units) {
        for (size_t i = 0; i < (*unit)->n_lasers; i++)
            free((*unit)->lasers[i].sums);
        free((*unit)->counting);
    }
    VEC_FREE(fleet->agents);
    VEC_FREE(fleet->devices);
    VEC_FREE(fleet->units);
    VEC_FREE(fleet->replacements);
    VEC_FREE(fleet->to_review);
    VEC_FREE(fleet->journal.deferred);
    table_free(&fleet->agents_by_name);
    index_free(&fleet->devices_by_id);
    index_free(&fleet->units_by_serial);
    table_free(&fleet->names);
    arena_free(&fleet->arena);
    arena_free(&fleet->positions);
}
