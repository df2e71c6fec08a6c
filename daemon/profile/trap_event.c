#include "profile/trap_event.h"

#include "profile/decode.h"

/* Lays the trap's values out as a walk of the profile's columns would have. */
static void fill_sheet(const struct profile *profile, const struct trap *trap,
                       struct walk_table *table)
{
    VEC_EACH (column, profile->columns)
        walk_table_add_column(table, column, false);
    VEC_EACH (column, table->columns)
        VEC_EACH (binding, trap->bindings)
            if (oid_starts_with(binding->name, column->column->oid))
                walk_table_add_cell(table, column, oid_tail(binding->name, column->column->oid.n),
                                    &binding->value);
    walk_table_finish(table);
}

static const struct device_row *find_entry(const struct device_rows *rows, struct oid index)
{
    VEC_EACH (entry, rows->entries)
        if (oid_starts_with(index, device_row_index(rows, entry)))
            return entry;
    return NULL;
}

/* By the values that the profile names. An Integer32 carries an index above 2^31 as negative. */
static const struct device_row *locate_by_values(const struct device_rows *rows,
                                                 const struct trap_layout *layout,
                                                 const struct walk_table *table)
{
    uint32_t arcs[OID_MAX_ARCS];
    size_t n = 0;

    VEC_EACH (at, layout->index) {
        const struct walk_table_column *column = &table->columns.at[*at];
        double value = walk_table_value(table, column->cells.at).number;

        if (!(value >= INT32_MIN && value <= UINT32_MAX) || n == OID_MAX_ARCS)
            return NULL;
        arcs[n++] = (uint32_t)(int64_t)value;
    }
    return n ? find_entry(rows, (struct oid){ arcs, n }) : NULL;
}

/* By the index of any value that belongs to the device's table; or as the only device there is. */
static const struct device_row *locate(const struct device_rows *rows,
                                       const struct trap_layout *layout,
                                       const struct walk_table *table)
{
    const struct device_row *entry = locate_by_values(rows, layout, table);
    bool names_a_row = false;

    VEC_EACH (at, rows->layout->columns) {
        const struct walk_table_column *column = &table->columns.at[*at];

        if (!entry && column->cells.n)
            entry = find_entry(rows, walk_table_index(table, column->cells.at));
        names_a_row |= column->cells.n > 0;
    }
    return entry || names_a_row || layout->any_card || rows->entries.n != 1 ? entry
                                                                            : rows->entries.at;
}

static void read_for(const struct device_rows *rows, const struct trap_layout *layout,
                     const struct trap *trap, struct trap_event *out)
{
    struct walk_table table = { 0 };

    fill_sheet(rows->profile, trap, &table);

    const struct device_row *entry = locate(rows, layout, &table);

    out->layout = layout;
    out->device = entry ? entry->device : NULL;
    out->observation = decode_nothing(rows->layout, &out->device);
    out->observation.end_of_life = layout->end_of_life;
    if (layout->state) {
        out->observation.evidence = EVIDENCE_STATE;
        out->observation.state = layout->state;
    } else if (entry) {
        struct row row = { &table, table.columns.at, device_row_index(rows, entry) };

        /* A state that needs a second value, which the trap may lack, is left to the poll. */
        if (reading_state(rows->layout->state, &row, &out->observation) &&
            (!out->observation.state ||
             (out->observation.state == STATE_ON && rows->layout->state->when_on)))
            out->observation.evidence = EVIDENCE_NONE;
    }
    walk_table_free(&table);
}

/* SNMPv1 and some agents put a 0 before the last arc of a trap's name, and others do not. */
static bool is_same_trap(struct oid sent, struct oid listed)
{
    return !oid_compare(sent, listed) || (sent.n == listed.n + 1 && sent.arcs[sent.n - 2] == 0 &&
                                          sent.arcs[sent.n - 1] == listed.arcs[listed.n - 1] &&
                                          oid_starts_with(sent, oid_head(listed, listed.n - 1)));
}

void trap_event_read(const struct discovery *discovery, const struct trap *trap,
                     struct trap_event *out)
{
    *out = (struct trap_event){ 0 };
    VEC_EACH (rows, discovery->row_sets)
        VEC_EACH (layout, rows->layout->traps)
            if (!out->device && is_same_trap(trap->oid, layout->oid))
                read_for(rows, layout, trap, out);
}

bool trap_event_is_about_life(struct profile_list profiles, struct oid trap)
{
    VEC_EACH (profile, profiles)
        VEC_EACH (layout, (*profile)->layouts)
            VEC_EACH (listed, layout->traps)
                if (listed->end_of_life && is_same_trap(trap, listed->oid))
                    return true;
    return false;
}
