/* Goes through a file's rows in order of device and time. The rows are divided into placements, and
 * become spans of state, counter spans and readings. */
#include "import/manifest.h"

#include <assert.h>
#include <math.h>
#include <string.h>

#include "base/units.h"
#include "import/columns.h"
#include "model/wear.h"
#include "text/words.h"

/* Two currents at the same time that differ by less than this factor are taken for one laser. The
 * end of summer time repeats an hour, and so gives such pairs. */
#define SAME_LASER_FACTOR 1.05

/* What is remembered of a laser's rows in the present placement. */
struct laser_scan {
    struct wear wear;
    int64_t time;  /* The time of the last reading. */
    unsigned line; /* The line of the last reading. */
};

struct scan {
    struct manifest *manifest;
    struct stage *stage;
    struct diag *err;
    struct listed_device *device; /* NULL before the first row. */
    int64_t placement_count;

    /* These describe the device's present placement. */
    const struct known_swap *swaps; /* The device's replacements that are on record. */
    enum state state;               /* The last state given. */
    VEC(struct laser_scan) lasers;  /* In the order of the placement's own lasers. */

    /* The span of state that is open. There is none if `state_line` is 0. */
    unsigned state_line;
    int64_t state_since;
    bool state_is_carried;    /* The span began at a replacement, and not at a row of its own. */
    int64_t readings_at_rest; /* How many readings that state has put at rest. */
};

static struct imported_placement *present_placement(const struct scan *scan)
{
    return &scan->device->placements.at[scan->device->placements.n - 1];
}

static void add_span(struct scan *scan, enum source source, const struct span *span)
{
    struct imported_placement *placement = present_placement(scan);

    if (!placement->first_span || span->start < placement->first_span)
        placement->first_span = span->start;
    stage_add_span(scan->stage, placement->number, source, span, scan->err);
}

static void close_state(struct scan *scan, int64_t time)
{
    struct span span = { .start = scan->state_since, .end = time, .state = scan->state };

    if (scan->state_line && scan->state != STATE_UNKNOWN)
        add_span(scan, SOURCE_IMPORTED_STATE, &span);
    scan->state_line = 0;
    scan->readings_at_rest = 0;
}

/* A device's last state has no known end, so it holds only for its own instant. Any readings that
 * came after it are therefore wear after all. */
static void close_device(struct scan *scan)
{
    if (scan->readings_at_rest > 0) {
        int64_t count =
            stage_unmark_resting(scan->stage, scan->readings_at_rest, scan->state_since, scan->err);

        scan->manifest->resting_readings -= count;
        scan->manifest->readings += count;
    }
    close_state(scan, scan->state_since);
}

static void open_placement(struct scan *scan, int64_t time)
{
    scan->placement_count++;
    VEC_PUSH(scan->device->placements, (struct imported_placement){ .number = scan->placement_count,
                                                                    .first = time,
                                                                    .last = time,
                                                                    .temperature = NAN,
                                                                    .power = NAN,
                                                                    .input_power = NAN });
    scan->state = STATE_UNKNOWN;
    scan->lasers.n = 0;
}

/* Returns the time of the next replacement on record that the present placement's serial cannot
 * show, or FOREVER. */
static int64_t next_hidden_swap(const struct scan *scan)
{
    const struct imported_placement *placement = present_placement(scan);
    int64_t time = FOREVER;

    for (const struct known_swap *swap = scan->swaps; swap; swap = swap->next)
        if (swap->time > placement->first &&
            (!placement->serial || words_equal(placement->serial, swap->serial)))
            time = MIN(time, swap->time);
    return time;
}

/* Starts a new placement at a replacement on record. The open state goes on across it. */
static void split_at_swap(struct scan *scan, int64_t time)
{
    const char *serial = present_placement(scan)->serial;
    enum state state = scan->state;
    unsigned state_line = scan->state_line;

    close_state(scan, time);
    open_placement(scan, time);
    present_placement(scan)->serial = serial;
    scan->state = state;
    scan->state_line = state_line;
    scan->state_since = time;
    scan->state_is_carried = true;
}

/* A placement ends where the serial changes. Rows are also divided at the replacements on record
 * that their serials do not show. The fleet decides later which unit each placement is of. */
static struct imported_placement *placement_for(struct scan *scan,
                                                const struct import_record *record)
{
    struct listed_device *device = scan->manifest->devices.at[record->device];

    if (!scan->device || device != scan->device) {
        close_device(scan);
        scan->device = device;
        scan->swaps = table_get(&scan->manifest->known_swaps, device->id);
        open_placement(scan, record->time);
    }
    while (record->time >= next_hidden_swap(scan))
        split_at_swap(scan, next_hidden_swap(scan));

    const char *serial = present_placement(scan)->serial;

    if (serial && record->serial && strcmp(serial, record->serial) != 0) {
        close_state(scan, record->time);
        open_placement(scan, record->time);
    }

    struct imported_placement *placement = present_placement(scan);

    if (!placement->serial)
        placement->serial = arena_strdup(&scan->manifest->arena, record->serial);
    placement->last = MAX(placement->last, record->time + record->duration);
    return placement;
}

static struct place place_of(const struct scan *scan, const struct import_record *record)
{
    return (struct place){ scan->manifest->name, record->line };
}

static void take_state(struct scan *scan, const struct import_record *record)
{
    enum state state = (enum state)record->state;

    /* A row at the very time of a replacement gives the new unit's first state. */
    if (scan->state_is_carried && scan->state_since == record->time)
        scan->state_line = 0;
    scan->state_is_carried = false;
    if (scan->state_line && scan->state_since == record->time) {
        if (scan->state != state)
            diag_fail(scan->err, place_of(scan, record),
                      "line %u gives %s another state at the same time; remove one of the two",
                      scan->state_line, scan->device->id);
        return;
    }
    close_state(scan, record->time);
    scan->state = state;
    scan->state_line = record->line;
    scan->state_since = record->time;
    scan->manifest->states++;
}

/* Returns the index of the placement's laser with that name, and adds the laser if it is new. */
static size_t laser_index(struct scan *scan, struct imported_placement *placement, const char *name)
{
    for (size_t i = 0; i < placement->lasers.n; i++)
        if (strcmp(placement->lasers.at[i].name, name) == 0)
            return i;
    VEC_PUSH(placement->lasers,
             (struct imported_laser){ .name = arena_strdup(&scan->manifest->arena, name) });
    VEC_PUSH(scan->lasers, (struct laser_scan){ .wear = wear_new() });
    return placement->lasers.n - 1;
}

static void take_reading(struct scan *scan, struct imported_placement *placement,
                         const struct import_record *record)
{
    size_t index = laser_index(scan, placement, record->laser ? record->laser : "1");

    assert(scan->lasers.at && scan->lasers.n == placement->lasers.n);

    struct imported_laser *laser = &placement->lasers.at[index];
    struct laser_scan *seen = &scan->lasers.at[index];
    struct reading_conditions conditions = { .state = scan->state };
    enum reading_class class =
        wear_classify(&seen->wear, record->current, conditions, wear_no_limits);

    if (placement->lasers.n > UNIT_MAX_LASERS)
        diag_fail(scan->err, place_of(scan, record),
                  "%s has more than %d lasers; check the column laser", scan->device->id,
                  UNIT_MAX_LASERS);

    /* Rows of the same time arrive in order of current, so the later one is the higher. */
    if (seen->line && seen->time == record->time &&
        record->current > SAME_LASER_FACTOR * laser->current)
        diag_fail(scan->err, place_of(scan, record),
                  "line %u gives %s another current at the same time; if it has several lasers, "
                  "name them in a column \"laser\"",
                  seen->line, scan->device->id);
    seen->time = record->time;
    seen->line = record->line;
    laser->current = (float)record->current;

    /* A doubted reading is stored. The fleet knows the limits, and judges it at the rebuild. */
    if (class == READING_WEAR)
        wear_record_lit(&seen->wear, record->current);
    if (class == READING_WEAR || class == READING_DOUBTED)
        scan->manifest->readings++;
    else
        scan->manifest->resting_readings++;
    if (class == READING_AT_REST)
        scan->readings_at_rest++;
    if (class != READING_DARK)
        stage_add_reading(scan->stage, placement->number, laser->name, record,
                          class == READING_AT_REST, scan->err);
}

static void take_counters(struct scan *scan, const struct import_record *record)
{
    struct span span = { .start = record->time,
                         .end = record->time + record->duration,
                         .sleep = record->sleep_time,
                         .cycles = record->cycles };

    add_span(scan, SOURCE_IMPORTED_COUNTER, &span);
    scan->manifest->counters++;
}

static void take_record(struct scan *scan, const struct import_record *record)
{
    struct manifest *manifest = scan->manifest;
    struct imported_placement *placement = placement_for(scan, record);

    if (!manifest->first || record->time < manifest->first)
        manifest->first = record->time;
    manifest->last = MAX(manifest->last, placement->last);
    if (record->model)
        placement->model = manifest->models[record->model - 1];
    if (!isnan(record->temperature))
        placement->temperature = record->temperature;
    if (!isnan(record->power))
        placement->power = record->power;
    if (!isnan(record->input_power))
        placement->input_power = record->input_power;
    if (record->state != NO_STATE)
        take_state(scan, record);
    if (!isnan(record->current))
        take_reading(scan, placement, record);
    if (record->duration)
        take_counters(scan, record);
}

static int compare_by_serial_and_time(const void *left, const void *right)
{
    const struct imported_placement *a = *(struct imported_placement *const *)left;
    const struct imported_placement *b = *(struct imported_placement *const *)right;
    int order = strcmp(a->serial, b->serial);

    if (order)
        return order;
    if (a->first != b->first)
        return a->first < b->first ? -1 : 1;
    return (a->last > b->last) - (a->last < b->last);
}

/* Marks every placement of a serial that the file shows in two positions at once. */
static void mark_shared_serials(struct manifest *manifest)
{
    VEC(struct imported_placement *) sorted = { 0 };
    size_t start = 0;

    VEC_EACH (device, manifest->devices)
        VEC_EACH (placement, (*device)->placements)
            if (placement->serial)
                VEC_PUSH(sorted, placement);
    VEC_SORT(sorted, compare_by_serial_and_time);
    while (start < sorted.n) {
        size_t end = start + 1;
        bool overlap = false;

        for (; end < sorted.n && words_equal(sorted.at[end]->serial, sorted.at[start]->serial);
             end++)
            if (sorted.at[end]->first < sorted.at[end - 1]->last)
                overlap = true;
        for (; start < end; start++)
            sorted.at[start]->serial_shared = overlap;
    }
    VEC_FREE(sorted);
}

int manifest_read(struct manifest *manifest, const char *stage_path, struct diag *err)
{
    struct scan scan = { .manifest = manifest, .stage = stage_create(stage_path, err), .err = err };
    struct import_record record;

    if (!scan.stage)
        return -1;
    columns_read(manifest, scan.stage, err);
    while (!diag_failed(err) && !*manifest->cancelled &&
           stage_next_record(scan.stage, &record, err))
        take_record(&scan, &record);
    close_device(&scan);
    mark_shared_serials(manifest);
    VEC_FREE(scan.lasers);
    return stage_close(scan.stage, err);
}

void manifest_free(struct manifest *manifest)
{
    VEC_EACH (device, manifest->devices) {
        VEC_EACH (placement, (*device)->placements)
            VEC_FREE(placement->lasers);
        VEC_FREE((*device)->placements);
    }
    VEC_FREE(manifest->devices);
    VEC_FREE(manifest->label_keys);
    VEC_FREE(manifest->ignored);
    table_free(&manifest->known_swaps);
    aliases_free(manifest->aliases);
    arena_free(&manifest->arena);
    if (manifest->stream)
        fclose(manifest->stream);
}
