#include "profile/trap_event.h"

#include "profile/decode.h"

/* Puts the trap's varbinds into a table, as if the profile's columns had been walked. */
static void fill_table(const struct profile *profile, const struct trap *trap,
                       struct walk_table *table)
{
    VEC_EACH (column, profile->columns)
        walk_table_add_column(table, column, false);
    VEC_EACH (column, table->columns) {
        column->coverage = COVERAGE_WHOLE;
        VEC_EACH (varbind, trap->varbinds)
            if (oid_starts_with(varbind->name, column->column->oid))
                walk_table_add_cell(table, column, oid_tail(varbind->name, column->column->oid.n),
                                    &varbind->value);
    }
    walk_table_finish(table);
}

/* Returns the device whose index is a prefix of `index`, or NULL. */
static const struct device_row *find_entry(const struct device_rows *rows, struct oid index)
{
    VEC_EACH (entry, rows->entries)
        if (oid_starts_with(index, device_row_index(rows, entry)))
            return entry;
    return NULL;
}

/* Finds the device whose index is made of the values that the trap's `index` key names. */
static const struct device_row *locate_by_values(const struct device_rows *rows,
                                                 const struct trap_layout *layout,
                                                 const struct walk_table *table)
{
    uint32_t arcs[OID_MAX_ARCS];
    struct row row = { .table = table, .columns = table->columns.at };
    struct oid index = reading_index(layout->index, &row, arcs, &(struct provenance){ 0 });

    return index.n ? find_entry(rows, index) : NULL;
}

/* Finds the device that a trap is about, or returns NULL. The profile's `index` key is tried first,
 * and then the index of each varbind that is in one of the layout's columns. A trap that has no
 * such varbind is about the layout's only device, unless the profile says `any_card`. */
static const struct device_row *locate(const struct device_rows *rows,
                                       const struct trap_layout *layout,
                                       const struct walk_table *table)
{
    const struct device_row *entry = locate_by_values(rows, layout, table);
    bool names_a_row = false;

    if (entry)
        return entry;
    VEC_EACH (use, rows->layout->columns) {
        const struct walk_table_column *column = &table->columns.at[use->column];

        if (!column->cells.n)
            continue;
        entry = find_entry(rows, walk_table_index(table, column->cells.at));
        if (entry)
            return entry;
        names_a_row = true;
    }
    if (names_a_row || layout->any_card || rows->entries.n != 1)
        return NULL;
    return &rows->entries.at[0];
}

static bool fits(const struct trap_layout *layout, const struct walk_table *table)
{
    struct row row = { .table = table, .columns = table->columns.at };

    VEC_EACH (condition, layout->when)
        if (reading_test(condition, &row) != ANSWER_YES)
            return false;
    return true;
}

/* Returns false, and changes nothing, if the trap's objects fail the entry's `when`. */
static bool decode_trap(const struct device_rows *rows, const struct trap_layout *layout,
                        const struct trap *trap, struct trap_event *out)
{
    struct walk_table table = { 0 };

    fill_table(rows->profile, trap, &table);
    if (!fits(layout, &table)) {
        walk_table_free(&table);
        return false;
    }

    const struct device_row *entry = locate(rows, layout, &table);

    out->layout = layout;
    out->device = entry ? entry->device : NULL;
    out->observation = decode_empty_observation(rows->layout, &out->device);
    out->observation.end_of_life = layout->end_of_life;
    if (layout->state != STATE_UNKNOWN) {
        out->observation.evidence = EVIDENCE_STATE;
        out->observation.state = layout->state;
    } else if (entry) {
        struct row row = { &table, table.columns.at, device_row_index(rows, entry) };

        /* The trap may lack the second value that `when_on` or `when_down` needs. Leave a state
         * that could depend on that value to the poll which follows the trap. */
        if (reading_state(rows->layout->state, &row, &out->observation) &&
            (out->observation.state == STATE_UNKNOWN ||
             (out->observation.state == STATE_ON && rows->layout->state->when_on)))
            out->observation.evidence = EVIDENCE_NONE;
    }
    walk_table_free(&table);
    return true;
}

/* Returns true if the OIDs are equal, or if `sent` only has an extra 0 before its last arc. SNMPv1
 * traps get that 0 in translation (RFC 3584, section 3.1), and some agents add it themselves. */
static bool is_same_trap(struct oid sent, struct oid listed)
{
    if (oid_compare(sent, listed) == 0)
        return true;
    return sent.n == listed.n + 1 && sent.arcs[sent.n - 2] == 0 &&
           sent.arcs[sent.n - 1] == listed.arcs[listed.n - 1] &&
           oid_starts_with(sent, oid_head(listed, listed.n - 1));
}

void trap_event_read(const struct discovery *discovery, const struct trap *trap,
                     struct trap_event *out)
{
    *out = (struct trap_event){ 0 };
    VEC_EACH (rows, discovery->row_sets)
        VEC_EACH (layout, rows->layout->traps)
            if (!out->device && is_same_trap(trap->oid, layout->oid) &&
                decode_trap(rows, layout, trap, out) && layout->when.n)
                break;
}

bool trap_is_end_of_life(struct profile_list profiles, struct oid trap)
{
    VEC_EACH (profile, profiles)
        VEC_EACH (layout, (*profile)->layouts)
            VEC_EACH (listed, layout->traps)
                if (listed->end_of_life != ANSWER_NONE && is_same_trap(trap, listed->oid))
                    return true;
    return false;
}
