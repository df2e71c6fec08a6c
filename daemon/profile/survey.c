#include "profile/survey.h"

#include <string.h>

#include "profile/decode.h"

typedef VEC(struct oid) index_list;

bool survey_add_profile(struct survey *survey, const struct profile *profile)
{
    VEC_EACH (known, survey->profiles)
        if (*known == profile)
            return false;
    VEC_PUSH(survey->profiles, profile);
    VEC_EACH (layout, profile->layouts)
        VEC_PUSH(survey->rosters, (struct roster){ .profile = profile,
                                                   .layout = layout,
                                                   .first_column = survey->row_counts.n });
    for (size_t i = 0; i < profile->columns.n; i++)
        VEC_PUSH(survey->row_counts, SHEET_ROWS_UNKNOWN);
    return true;
}

static const struct profile *same_in(struct profile_list profiles, const struct profile *old)
{
    VEC_EACH (profile, profiles)
        if ((*profile)->fingerprint == old->fingerprint)
            return *profile;
    return NULL;
}

bool survey_rebind(struct survey *survey, struct profile_list profiles)
{
    VEC_EACH (profile, survey->profiles)
        if (!(*profile = same_in(profiles, *profile)))
            return false;
    VEC_EACH (roster, survey->rosters) {
        const struct profile *profile = same_in(profiles, roster->profile);

        roster->layout = profile->layouts.at + (roster->layout - roster->profile->layouts.at);
        roster->profile = profile;
    }
    return true;
}

static void free_roster(struct roster *roster)
{
    VEC_FREE(roster->entries);
    VEC_FREE(roster->arcs);
}

void survey_free(struct survey *survey)
{
    VEC_EACH (roster, survey->rosters)
        free_roster(roster);
    VEC_FREE(survey->rosters);
    VEC_FREE(survey->profiles);
    VEC_FREE(survey->row_counts);
}

void survey_plan(const struct survey *survey, unsigned tiers, struct sheet *sheet)
{
    VEC_RESERVE(sheet->columns, survey->row_counts.n);
    VEC_EACH (profile, survey->profiles)
        VEC_EACH (column, (*profile)->columns)
            sheet_add_column(sheet, column, column->tiers & tiers);
    for (size_t i = 0; i < sheet->columns.n; i++)
        sheet->columns.at[i].expected = survey->row_counts.at[i];
}

/* Merges a column's rows into a sorted list of device indexes. */
static void merge_rows(index_list *list, const struct row *row, const struct sheet_column *column,
                       size_t index_length)
{
    index_list merged = { 0 };
    size_t at = 0;

    VEC_RESERVE(merged, list->n + column->cells.n + 1);
    VEC_EACH (cell, column->cells) {
        struct oid index = sheet_index(row->sheet, cell);
        bool scalar = column->cells.n == 1 && index.n == 1 && index.arcs[0] == 0;
        int order = 1;

        index = oid_head(index, scalar ? 0 : index_length);
        while (at < list->n && (order = oid_compare(list->at[at], index)) < 0)
            merged.at[merged.n++] = list->at[at++];
        if (order != 0 && (!merged.n || oid_compare(merged.at[merged.n - 1], index) != 0))
            merged.at[merged.n++] = index;
    }
    while (at < list->n)
        merged.at[merged.n++] = list->at[at++];
    VEC_FREE(*list);
    *list = merged;
}

static bool passes_filters(const struct layout *layout, const struct row *row)
{
    VEC_EACH (filter, layout->filters) {
        enum answer answer = reading_test(filter, row);
        bool only_excludes = !filter->values.n && !filter->mask && !filter->reading->match;

        if (answer == ANSWER_NO || (answer == ANSWER_NONE && !only_excludes))
            return false;
    }
    return true;
}

static void enrol(struct roster *roster, struct oid index, struct device *device)
{
    VEC_PUSH(roster->entries,
             (struct roster_entry){ (uint32_t)roster->arcs.n, (uint32_t)index.n, device });
    for (size_t i = 0; i < index.n; i++)
        VEC_PUSH(roster->arcs, index.arcs[i]);
}

/* Only a walk that saw every anchor to its end can show that a row is gone. */
static void renew_roster(struct roster *roster, struct row row)
{
    const struct layout *layout = roster->layout;
    struct roster next = { .profile = roster->profile,
                           .layout = layout,
                           .first_column = roster->first_column };
    index_list found = { 0 };
    bool whole = true;

    VEC_EACH (anchor, layout->anchors) {
        merge_rows(&found, &row, &row.columns[*anchor], layout->index_length);
        whole &= row.columns[*anchor].coverage == COVERAGE_WHOLE;
    }
    VEC_RESERVE(next.entries, found.n);
    VEC_RESERVE(next.arcs, roster->arcs.n);
    for (size_t i = 0, j = 0; i < roster->entries.n || j < found.n;) {
        const struct roster_entry *old = i < roster->entries.n ? &roster->entries.at[i] : NULL;
        int order = !old           ? 1
                    : j == found.n ? -1
                                   : oid_compare(roster_index(roster, old), found.at[j]);

        row.index = order <= 0 ? roster_index(roster, old) : found.at[j];

        bool judged = decode_covered(layout, &row) & TIER_IDENTITY;

        if ((order >= 0 || !whole) && (judged ? passes_filters(layout, &row) : order <= 0))
            enrol(&next, row.index, order <= 0 ? old->device : NULL);
        i += order <= 0;
        j += order >= 0;
    }
    VEC_FREE(found);
    free_roster(roster);
    *roster = next;
}

static void count_rows(struct survey *survey, const struct sheet *sheet, unsigned tiers,
                       struct findings *out)
{
    for (size_t i = 0; i < survey->row_counts.n; i++) {
        const struct sheet_column *column = &sheet->columns.at[i];

        if (column->coverage != COVERAGE_WHOLE)
            continue;
        out->new_rows |= !(tiers & TIER_IDENTITY) && column->cells.n > survey->row_counts.at[i];
        survey->row_counts.at[i] = (uint32_t)column->cells.n;
    }
}

void survey_read(struct survey *survey, struct sheet *sheet, unsigned tiers, struct findings *out)
{
    count_rows(survey, sheet, tiers, out);
    VEC_EACH (roster, survey->rosters) {
        struct row row = { .sheet = sheet, .columns = sheet->columns.at + roster->first_column };

        if (tiers & TIER_IDENTITY)
            renew_roster(roster, row);
        VEC_RESERVE(out->observations, roster->entries.n);
        VEC_EACH (entry, roster->entries) {
            row.index = roster_index(roster, entry);
            decode_row(roster->layout, &row, tiers, &entry->device, &out->arena,
                       &out->observations.at[out->observations.n++]);
        }
    }
}

void findings_free(struct findings *findings)
{
    VEC_FREE(findings->observations);
    arena_free(&findings->arena);
}
