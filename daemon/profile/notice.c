#include "profile/notice.h"

#include "profile/decode.h"

/* Lays the trap's values out as a walk of the profile's columns would have. */
static void fill_sheet(const struct profile *profile, const struct trap *trap, struct sheet *sheet)
{
    VEC_EACH (column, profile->columns)
        sheet_add_column(sheet, column, false);
    VEC_EACH (column, sheet->columns)
        VEC_EACH (binding, trap->bindings)
            if (oid_starts_with(binding->name, column->column->oid))
                sheet_add_cell(sheet, column, oid_tail(binding->name, column->column->oid.n),
                               &binding->value);
    sheet_finish(sheet);
}

static const struct roster_entry *find_entry(const struct roster *roster, struct oid index)
{
    VEC_EACH (entry, roster->entries)
        if (oid_starts_with(index, roster_index(roster, entry)))
            return entry;
    return NULL;
}

/* By the values that the profile names. An Integer32 carries an index above 2^31 as negative. */
static const struct roster_entry *locate_by_values(const struct roster *roster,
                                                   const struct trap_layout *layout,
                                                   const struct sheet *sheet)
{
    uint32_t arcs[OID_MAX_ARCS];
    size_t n = 0;

    VEC_EACH (at, layout->index) {
        const struct sheet_column *column = &sheet->columns.at[*at];
        double value = sheet_value(sheet, column->cells.at).number;

        if (!(value >= INT32_MIN && value <= UINT32_MAX) || n == OID_MAX_ARCS)
            return NULL;
        arcs[n++] = (uint32_t)(int64_t)value;
    }
    return n ? find_entry(roster, (struct oid){ arcs, n }) : NULL;
}

/* By the index of any value that belongs to the device's table; or as the only device there is. */
static const struct roster_entry *
locate(const struct roster *roster, const struct trap_layout *layout, const struct sheet *sheet)
{
    const struct roster_entry *entry = locate_by_values(roster, layout, sheet);
    bool names_a_row = false;

    VEC_EACH (at, roster->layout->columns) {
        const struct sheet_column *column = &sheet->columns.at[*at];

        if (!entry && column->cells.n)
            entry = find_entry(roster, sheet_index(sheet, column->cells.at));
        names_a_row |= column->cells.n > 0;
    }
    return entry || names_a_row || layout->any_card || roster->entries.n != 1 ? entry
                                                                              : roster->entries.at;
}

static void read_for(const struct roster *roster, const struct trap_layout *layout,
                     const struct trap *trap, struct notice *out)
{
    struct sheet sheet = { 0 };

    fill_sheet(roster->profile, trap, &sheet);

    const struct roster_entry *entry = locate(roster, layout, &sheet);

    out->layout = layout;
    out->device = entry ? entry->device : NULL;
    out->observation = decode_nothing(roster->layout, &out->device);
    out->observation.end_of_life = layout->end_of_life;
    if (layout->state) {
        out->observation.evidence = EVIDENCE_STATE;
        out->observation.state = layout->state;
    } else if (entry) {
        struct row row = { &sheet, sheet.columns.at, roster_index(roster, entry) };

        /* A state that needs a second value, which the trap may lack, is left to the poll. */
        if (reading_state(roster->layout->state, &row, &out->observation) &&
            (!out->observation.state ||
             (out->observation.state == STATE_ON && roster->layout->state->when_on)))
            out->observation.evidence = EVIDENCE_NONE;
    }
    sheet_free(&sheet);
}

/* SNMPv1 and some agents put a 0 before the last arc of a trap's name, and others do not. */
static bool is_same_trap(struct oid sent, struct oid listed)
{
    return !oid_compare(sent, listed) || (sent.n == listed.n + 1 && sent.arcs[sent.n - 2] == 0 &&
                                          sent.arcs[sent.n - 1] == listed.arcs[listed.n - 1] &&
                                          oid_starts_with(sent, oid_head(listed, listed.n - 1)));
}

void notice_read(const struct survey *survey, const struct trap *trap, struct notice *out)
{
    *out = (struct notice){ 0 };
    VEC_EACH (roster, survey->rosters)
        VEC_EACH (layout, roster->layout->traps)
            if (!out->device && is_same_trap(trap->oid, layout->oid))
                read_for(roster, layout, trap, out);
}

bool notice_is_about_life(struct profile_list profiles, struct oid trap)
{
    VEC_EACH (profile, profiles)
        VEC_EACH (layout, (*profile)->layouts)
            VEC_EACH (listed, layout->traps)
                if (listed->end_of_life && is_same_trap(trap, listed->oid))
                    return true;
    return false;
}
