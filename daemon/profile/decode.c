#include "profile/decode.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "base/units.h"
#include "model/counter.h"
#include "model/wear.h"

unsigned decode_covered(const struct layout *layout, const struct row *row)
{
    unsigned covered = TIER_ALL;

    VEC_EACH (at, layout->columns) {
        const struct walk_table_column *column = &row->columns[*at];

        if (column->coverage == COVERAGE_PARTIAL &&
            !walk_table_covers(row->table, column, row->index))
            covered &= ~column->column->tiers | TIER_CURRENT;
    }
    /* Readings belong to a unit and depend on its state, so they need the other two. */
    return covered == TIER_ALL ? covered : covered & ~(unsigned)TIER_CURRENT;
}

static const char *key_of(const struct layout *layout, struct oid index, struct arena *arena)
{
    char text[OID_TEXT_SIZE];
    size_t length = strlen(layout->prefix);
    bool needs_dot = index.n && length && isdigit((unsigned char)layout->prefix[length - 1]);

    oid_format(index, text);
    return arena_printf(arena, "%s%s%s", layout->prefix, needs_dot ? "." : "", text);
}

static struct laser_reading read_laser(const struct laser_layout *laser, const struct row *row,
                                       const char *name, struct arena *arena)
{
    char text[READING_TEXT_SIZE];
    const char *own_name =
        laser->name_reading ? reading_text(laser->name_reading, row, text) : NULL;
    struct laser_source source = { laser, row->index };
    struct laser_reading reading = {
        .name = own_name ? arena_strdup(arena, own_name) : name,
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
    struct laser_reading lasers[UNIT_MOST_LASERS];
    size_t n = 0;

    VEC_EACH (laser, layout->lasers) {
        struct walk_table_column *column = &row->columns[laser->current->columns.at[0]];

        if (!laser->each_row) {
            if (n < UNIT_MOST_LASERS)
                lasers[n++] = read_laser(laser, row, laser->name, arena);
            continue;
        }
        for (const struct cell *cell = walk_table_find(row->table, column, row->index);
             cell && n < UNIT_MOST_LASERS;
             cell = walk_table_next(row->table, column, cell, row->index)) {
            struct row own = { row->table, row->columns, walk_table_index(row->table, cell) };
            struct oid rest = oid_tail(own.index, row->index.n);

            lasers[n++] = read_laser(
                laser, &own, rest.n ? arena_printf(arena, "%u", rest.arcs[0]) : laser->name, arena);
        }
    }
    out->lasers.at = arena_copy(arena, lasers, n, sizeof *lasers);
    out->lasers.n = n;
}

static double field(const struct layout *layout, const struct row *row, enum field which)
{
    return layout->field[which] ? reading_number(layout->field[which], row) : NAN;
}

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

static void read_state(const struct layout *layout, const struct row *row, unsigned tiers,
                       struct observation *out)
{
    if (reading_state(layout->state, row, out))
        return;
    /* In a table that has states, a row without one is a device that is not there. */
    if (layout->state && has_rows(&row->columns[layout->state->reading->columns.at[0]]))
        out->evidence = EVIDENCE_STATE;
    else if (!layout->state_from_current)
        out->evidence = EVIDENCE_SILENT;
    else if (layout->currents_often || (tiers & TIER_CURRENT))
        out->evidence = EVIDENCE_CURRENT;
}

struct observation decode_nothing(const struct layout *layout, struct device **device)
{
    return (struct observation){
        .device = device,
        .kind = layout->kind,
        .restart_is_cycle = layout->restart_is_cycle,
        .counters = { NAN, NAN, NAN, NAN, NAN },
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
    unsigned covered = decode_covered(layout, row) & tiers;
    char text[READING_TEXT_SIZE];

    *out = decode_nothing(layout, device);
    out->key = *device ? NULL : key_of(layout, row->index, arena);
    out->identified = covered & TIER_IDENTITY;
    out->measured = covered & TIER_CURRENT;
    if (out->identified) {
        out->serial = arena_strdup(arena, reading_serial(layout->field[FIELD_SERIAL], row, text));
        out->description =
            arena_strdup(arena, reading_text(layout->field[FIELD_DESCRIPTION], row, text));
    }
    if (!(covered & TIER_STATE)) {
        out->evidence = EVIDENCE_STATE;
        return;
    }
    read_state(layout, row, tiers, out);
    read_counters(layout, row, &out->counters);
    if (out->measured || layout->currents_often) {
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
