#include "profile/decode.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "base/units.h"
#include "model/counter.h"
#include "model/wear.h"

unsigned decode_usable_tiers(const struct layout *layout, const struct row *row)
{
    unsigned usable = TIER_STATE | TIER_IDENTITY;

    VEC_EACH (at, layout->columns) {
        const struct walk_table_column *column = &row->columns[*at];

        if (column->coverage == COVERAGE_PARTIAL &&
            !walk_table_covers(row->table, column, row->index))
            usable &= ~column->column->tiers;
    }
    /* A measurement belongs to a unit and depends on its state, so it needs both other tiers. */
    return usable == (TIER_STATE | TIER_IDENTITY) ? TIER_ALL : usable;
}

/* Returns the part of a device's id that follows "AGENT:". A dot separates the index from a prefix
 * that ends in a digit: for index 7, the prefix "pon" gives "pon7" and "slot2" gives "slot2.7". */
static const char *device_key(const struct layout *layout, struct oid index, struct arena *arena)
{
    char text[OID_TEXT_SIZE];
    size_t length = strlen(layout->prefix);
    bool needs_dot = index.n && length && isdigit((unsigned char)layout->prefix[length - 1]);

    oid_format(index, text);
    return arena_printf(arena, "%s%s%s", layout->prefix, needs_dot ? "." : "", text);
}

/* Decodes one laser. `default_name` is used unless the agent reports a name. */
static struct laser_reading read_laser(const struct laser_layout *laser, const struct row *row,
                                       const char *default_name, struct arena *arena)
{
    char text[READING_TEXT_SIZE];
    const char *own_name =
        laser->name_reading ? reading_text(laser->name_reading, row, text) : NULL;
    struct laser_source source = { laser, row->index };
    struct laser_reading reading = {
        .name = own_name ? arena_strdup(arena, own_name) : default_name,
        .source = arena_copy(arena, &source, 1, sizeof source),
        .current = reading_number(laser->current, row),
        .percent = laser->current->measure == MEASURE_PERCENT,
        .optional = laser->optional,
    };

    for (enum limit limit = 0; limit < LIMITS; limit++)
        reading.limit[limit] = laser->limit[limit] ? reading_number(laser->limit[limit], row) : NAN;
    return reading;
}

static void read_lasers(const struct layout *layout, const struct row *row, struct arena *arena,
                        struct observation *out)
{
    struct laser_reading lasers[UNIT_MAX_LASERS];
    size_t n = 0;

    VEC_EACH (laser, layout->lasers) {
        struct walk_table_column *column = &row->columns[laser->current->columns.at[0]];

        if (!laser->each_row) {
            if (n < UNIT_MAX_LASERS)
                lasers[n++] = read_laser(laser, row, laser->name, arena);
            continue;
        }
        /* The arc after the device's index names the laser: row 7.2 is laser "2" of device 7. */
        for (const struct cell *cell = walk_table_find(row->table, column, row->index);
             cell && n < UNIT_MAX_LASERS;
             cell = walk_table_next(row->table, column, cell, row->index)) {
            struct row laser_row = { row->table, row->columns, walk_table_index(row->table, cell) };
            struct oid suffix = oid_tail(laser_row.index, row->index.n);
            const char *name = suffix.n ? arena_printf(arena, "%u", suffix.arcs[0]) : laser->name;

            lasers[n++] = read_laser(laser, &laser_row, name, arena);
        }
    }
    out->lasers.at = arena_copy(arena, lasers, n, sizeof *lasers);
    out->lasers.n = n;
}

/* Returns a numeric field, or NAN if the profile or the agent does not have it. */
static double field(const struct layout *layout, const struct row *row, enum field which)
{
    return layout->field[which] ? reading_number(layout->field[which], row) : NAN;
}

/* Reads the device's own counters. The others are of no use without the sleep time. */
static void read_counters(const struct layout *layout, const struct row *row, struct counters *out)
{
    out->sleep = field(layout, row, FIELD_SLEEP_TIME) * SECOND;
    if (isnan(out->sleep))
        return;
    out->off = field(layout, row, FIELD_OFF_TIME) * SECOND;
    out->cycles = field(layout, row, FIELD_CYCLES);
    out->wakes = field(layout, row, FIELD_WAKES);
    out->time_wrap = COUNTER32_WRAP * layout->field[FIELD_SLEEP_TIME]->scale * SECOND;
}

static bool has_rows(const struct walk_table_column *column)
{
    return column->cells.n || column->had_rows;
}

/* Reads the state. If the agent gives none, decides whether the currents may stand in for it. */
static void read_state(const struct layout *layout, const struct row *row, unsigned tiers,
                       struct observation *out)
{
    if (reading_state(layout->state, row, out))
        return;
    /* If the state column has or had other rows, this device is absent and its state is unknown. */
    if (layout->state && has_rows(&row->columns[layout->state->reading->columns.at[0]]))
        out->evidence = EVIDENCE_STATE;
    else if (!layout->state_from_current)
        out->evidence = EVIDENCE_UNAVAILABLE;
    else if (layout->currents_every_poll || (tiers & TIER_CURRENT))
        out->evidence = EVIDENCE_CURRENT;
}

struct observation decode_empty_observation(const struct layout *layout, struct device **device)
{
    return (struct observation){
        .device = device,
        .kind = layout->kind,
        .restart_is_cycle = layout->restart_is_cycle,
        .counters = { .sleep = NAN, .off = NAN, .cycles = NAN, .wakes = NAN, .time_wrap = NAN },
        .has_serial = layout->field[FIELD_SERIAL] != NULL,
        .temperature = NAN,
        .input_power = NAN,
        .output_power = NAN,
        .operating_hours = NAN,
    };
}

void decode_row(const struct layout *layout, const struct row *row, unsigned tiers,
                struct device **device, struct arena *arena, struct observation *out)
{
    unsigned usable = decode_usable_tiers(layout, row) & tiers;
    char text[READING_TEXT_SIZE];

    *out = decode_empty_observation(layout, device);
    out->key = *device ? NULL : device_key(layout, row->index, arena);
    out->identified = usable & TIER_IDENTITY;
    out->measured = usable & TIER_CURRENT;
    if (out->identified) {
        out->serial = arena_strdup(arena, reading_serial(layout->field[FIELD_SERIAL], row, text));
        out->description =
            arena_strdup(arena, reading_text(layout->field[FIELD_DESCRIPTION], row, text));
    }
    if (!(usable & TIER_STATE)) {
        /* The walk did not reach this row, so the state becomes unknown. */
        out->evidence = EVIDENCE_STATE;
        return;
    }
    read_state(layout, row, tiers, out);
    read_counters(layout, row, &out->counters);
    if (out->measured || layout->currents_every_poll) {
        read_lasers(layout, row, arena, out);
        out->input_power = field(layout, row, FIELD_INPUT_POWER);
        if (!isnan(out->input_power))
            out->input_lit = out->input_power >= layout->dark_input ? ANSWER_YES : ANSWER_NO;
    }
    if (out->measured) {
        out->temperature = field(layout, row, FIELD_TEMPERATURE);
        out->output_power = field(layout, row, FIELD_OUTPUT_POWER);
        out->operating_hours = field(layout, row, FIELD_OPERATING_HOURS);
        out->end_of_life =
            layout->end_of_life ? reading_test(layout->end_of_life, row) : ANSWER_NONE;
    }
}
