/* Goes through the records in order of device and time, and makes spans and readings of them. */
#include "import/manifest.h"

#include <math.h>
#include <string.h>

#include "base/units.h"
#include "import/columns.h"
#include "text/words.h"

#define SAME_LASER 1.05

struct sorter {
    struct manifest *manifest;
    struct stage *stage;
    struct listed_device *device;
    int64_t stays, handover;    /* the next one after the present stay began */
    struct import_record since; /* the device's last state, if its `line` is not 0 */
    int64_t resting;            /* readings that it has put at rest */
    struct diag *err;
};

static struct stay *present_stay(const struct sorter *s)
{
    return &s->device->stays.at[s->device->stays.n - 1];
}

static void end_state(struct sorter *s, int64_t time)
{
    if (s->device && s->since.line && s->since.state != STATE_UNKNOWN)
        stage_add_span(s->stage, present_stay(s)->number, SOURCE_IMPORTED_STATE,
                       &(struct span){ .start = s->since.time,
                                       .end = time,
                                       .state = (enum state)s->since.state },
                       s->err);
    s->since.line = 0;
    s->resting = 0;
}

/* After a device's last state, nothing is assumed. */
static void end_device(struct sorter *s)
{
    int64_t woken =
        s->resting ? stage_wake_readings(s->stage, s->resting, s->since.time, s->err) : 0;

    s->manifest->resting_readings -= woken;
    s->manifest->readings += woken;
    end_state(s, s->since.time);
}

static void begin_stay(struct sorter *s, int64_t time)
{
    VEC_PUSH(
        s->device->stays,
        (struct stay){
            .number = ++s->stays, .first = time, .last = time, .temperature = NAN, .power = NAN });
    s->handover = FOREVER;
    for (const struct handover *h = table_get(&s->manifest->handovers, s->device->id); h;
         h = h->next)
        s->handover = h->time > time ? MIN(s->handover, h->time) : s->handover;
}

/* Without serials, the replacements that are on record say whose a row is. A state runs on. */
static void hand_over(struct sorter *s)
{
    struct import_record since = s->since;
    enum state state = present_stay(s)->state;

    since.time = s->handover;
    end_state(s, since.time);
    begin_stay(s, since.time);
    s->since = since;
    present_stay(s)->state = state;
}

static struct stay *stay_for(struct sorter *s, const struct import_record *record)
{
    struct listed_device *device = s->manifest->devices.at[record->device];
    bool same = s->device && device == s->device;

    while (same && !present_stay(s)->serial && record->time >= s->handover)
        hand_over(s);
    if (!same || (record->serial && present_stay(s)->serial &&
                  strcmp(record->serial, present_stay(s)->serial) != 0)) {
        if (same)
            end_state(s, record->time);
        else
            end_device(s);
        s->device = device;
        begin_stay(s, record->time);
    }

    struct stay *stay = present_stay(s);

    if (!stay->serial)
        stay->serial = arena_strdup(&s->manifest->arena, record->serial);
    stay->last = MAX(stay->last, record->time + record->duration);
    return stay;
}

static void take_state(struct sorter *s, struct stay *stay, const struct import_record *record)
{
    if (s->since.line && s->since.time == record->time) {
        if (s->since.state != record->state)
            diag_fail(s->err, (struct place){ s->manifest->name, record->line },
                      "line %u gives %s another state at the same time; "
                      "remove one of the two",
                      s->since.line, s->device->id);
        return;
    }
    end_state(s, record->time);
    s->since = *record;
    stay->state = (enum state)record->state;
    s->manifest->states++;
}

static struct listed_laser *laser_for(struct sorter *s, struct stay *stay, const char *name)
{
    VEC_EACH (laser, stay->lasers)
        if (!strcmp(laser->name, name))
            return laser;
    VEC_PUSH(stay->lasers, (struct listed_laser){ .name = arena_strdup(&s->manifest->arena, name),
                                                  .wear = wear_new() });
    return &stay->lasers.at[stay->lasers.n - 1];
}

static void take_reading(struct sorter *s, struct stay *stay, const struct import_record *record)
{
    struct listed_laser *laser = laser_for(s, stay, record->laser ? record->laser : "1");

    if (stay->lasers.n > UNIT_MOST_LASERS)
        diag_fail(s->err, (struct place){ s->manifest->name, record->line },
                  "%s has more than %d lasers; check the column laser", s->device->id,
                  UNIT_MOST_LASERS);
    /* A small difference is one laser, in the hour that summer time's end repeats. */
    if (laser->line && laser->time == record->time && record->current > SAME_LASER * laser->current)
        diag_fail(s->err, (struct place){ s->manifest->name, record->line },
                  "line %u gives %s another current at the same time; if it has several lasers, "
                  "name them in a column \"laser\"",
                  laser->line, s->device->id);
    laser->time = record->time;
    laser->line = record->line;
    laser->current = (float)record->current;
    if (wear_is_dark(&laser->wear, record->current)) {
        s->manifest->resting_readings++;
        return;
    }

    bool resting = stay->state == STATE_SLEEP || stay->state == STATE_OFF;

    if (!resting)
        wear_note_lit(&laser->wear, record->current);
    stage_add_reading(s->stage, stay->number, laser->name, record, resting, s->err);
    s->resting += resting;
    ++*(resting ? &s->manifest->resting_readings : &s->manifest->readings);
}

static void take_record(struct sorter *s, const struct import_record *record)
{
    struct manifest *manifest = s->manifest;
    struct stay *stay = stay_for(s, record);

    manifest->first = manifest->first ? MIN(manifest->first, record->time) : record->time;
    manifest->last = MAX(manifest->last, stay->last);
    stay->model = record->model ? manifest->models[record->model - 1] : stay->model;
    stay->temperature = isnan(record->temperature) ? stay->temperature : record->temperature;
    stay->power = isnan(record->power) ? stay->power : record->power;
    if (record->state != NO_STATE)
        take_state(s, stay, record);
    if (!isnan(record->current))
        take_reading(s, stay, record);
    if (record->duration) {
        stage_add_span(s->stage, stay->number, SOURCE_IMPORTED_COUNTER,
                       &(struct span){ record->time, record->time + record->duration,
                                       .sleep = record->sleep_time, .cycles = record->cycles },
                       s->err);
        manifest->counters++;
    }
}

static int compare_stays(const void *left, const void *right)
{
    const struct stay *a = *(struct stay *const *)left, *b = *(struct stay *const *)right;
    int order = strcmp(a->serial, b->serial);

    if (order)
        return order;
    return a->first != b->first ? (a->first > b->first) - (a->first < b->first)
                                : (a->last > b->last) - (a->last < b->last);
}

static void mark_shared_serials(struct manifest *manifest)
{
    VEC(struct stay *) stays = { 0 };

    VEC_EACH (device, manifest->devices)
        VEC_EACH (stay, (*device)->stays)
            if (stay->serial)
                VEC_PUSH(stays, stay);
    VEC_SORT(stays, compare_stays);
    for (size_t from = 0, to; from < stays.n; from = to) {
        bool shared = false;

        for (to = from + 1; to < stays.n && !strcmp(stays.at[to]->serial, stays.at[from]->serial);
             to++)
            shared |= stays.at[to]->first < stays.at[to - 1]->last;
        for (size_t i = from; i < to; i++)
            stays.at[i]->shared = shared;
    }
    VEC_FREE(stays);
}

int manifest_read(struct manifest *manifest, const char *stage_path, struct diag *err)
{
    struct sorter s = { .manifest = manifest, .stage = stage_create(stage_path, err), .err = err };
    struct import_record record;

    if (!s.stage)
        return -1;
    columns_read(manifest, s.stage, err);
    while (!diag_failed(err) && !*manifest->cancelled && stage_next_record(s.stage, &record, err))
        take_record(&s, &record);
    end_device(&s);
    mark_shared_serials(manifest);
    return stage_finish(s.stage, err);
}

void manifest_free(struct manifest *manifest)
{
    VEC_EACH (device, manifest->devices) {
        VEC_EACH (stay, (*device)->stays)
            VEC_FREE(stay->lasers);
        VEC_FREE((*device)->stays);
    }
    VEC_FREE(manifest->devices);
    VEC_FREE(manifest->label_keys);
    VEC_FREE(manifest->ignored);
    table_free(&manifest->handovers);
    arena_free(&manifest->arena);
    if (manifest->stream)
        fclose(manifest->stream);
}
