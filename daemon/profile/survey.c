#include "profile/survey.h"

#include <string.h>

#include "profile/decode.h"

enum { ROWS_OF_ONE_DEVICE = 4 }; /* a guess, which only sets the size of the first request */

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
                                                   .first_column = survey->shapes.n });
    for (size_t i = 0; i < profile->columns.n; i++)
        VEC_PUSH(survey->shapes, (struct shape){ SHEET_ROWS_UNKNOWN, 0 });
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
    VEC_FREE(survey->shapes);
}

void survey_plan(const struct survey *survey, unsigned tiers, struct sheet *sheet)
{
    VEC_RESERVE(sheet->columns, survey->shapes.n + 1);
    VEC_EACH (profile, survey->profiles)
        VEC_EACH (column, (*profile)->columns)
            sheet_add_column(sheet, column, column->tiers & tiers);
    for (size_t i = 0; i < sheet->columns.n; i++) {
        sheet->columns.at[i].expected = survey->shapes.at[i].rows;
        sheet->columns.at[i].had_rows = survey->shapes.at[i].index_length > 0;
    }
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
    struct roster before = *roster;
    index_list found = { 0 };
    bool whole = true;

    VEC_EACH (anchor, layout->anchors) {
        merge_rows(&found, &row, &row.columns[*anchor], layout->index_length);
        whole &= row.columns[*anchor].coverage == COVERAGE_WHOLE;
    }
    *roster = (struct roster){ .profile = before.profile,
                               .layout = layout,
                               .first_column = before.first_column };
    VEC_RESERVE(roster->entries, found.n);
    VEC_RESERVE(roster->arcs, before.arcs.n);
    for (size_t i = 0, j = 0; i < before.entries.n || j < found.n;) {
        const struct roster_entry *old = i < before.entries.n ? &before.entries.at[i] : NULL;
        struct oid fresh = found.at && (j < found.n) ? found.at[j] : (struct oid){ 0 };
        int order = !old ? 1 : j == found.n ? -1 : oid_compare(roster_index(&before, old), fresh);

        row.index = order <= 0 ? roster_index(&before, old) : fresh;

        bool judged = decode_covered(layout, &row) & TIER_IDENTITY;

        if ((order >= 0 || !whole) && (judged ? passes_filters(layout, &row) : order <= 0))
            enrol(roster, row.index, order <= 0 ? old->device : NULL);
        i += order <= 0;
        j += order >= 0;
    }
    VEC_FREE(found);
    free_roster(&before);
}

static void count_rows(struct survey *survey, const struct sheet *sheet, unsigned tiers,
                       struct findings *out)
{
    for (size_t i = 0; i < survey->shapes.n; i++) {
        const struct sheet_column *column = &sheet->columns.at[i];

        if (column->coverage != COVERAGE_WHOLE)
            continue;
        out->new_rows |= !(tiers & TIER_IDENTITY) && column->cells.n > survey->shapes.at[i].rows;
        survey->shapes.at[i] =
            (struct shape){ (uint32_t)column->cells.n, column->cells.n
                                                           ? column->cells.at[0].index_length
                                                           : survey->shapes.at[i].index_length };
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

static struct roster_entry *find_device(const struct survey *survey, const struct device *device,
                                        const struct roster **home)
{
    VEC_EACH (roster, survey->rosters) {
        *home = roster;
        VEC_EACH (entry, roster->entries)
            if (entry->device == device)
                return entry;
    }
    return NULL;
}

bool survey_plan_one(const struct survey *survey, const struct device *device, struct sheet *sheet)
{
    const struct roster *roster;
    const struct roster_entry *entry = find_device(survey, device, &roster);

    if (!entry)
        return false;
    survey_plan(survey, 0, sheet);
    VEC_EACH (at, roster->layout->columns) {
        struct sheet_column *column = &sheet->columns.at[roster->first_column + (size_t)*at];
        size_t length = survey->shapes.at[roster->first_column + (size_t)*at].index_length;

        if (column->column->tiers)
            column->coverage = COVERAGE_PARTIAL;
        if (column->column->scalar || column->column->skip || column->column->indirect ||
            !entry->index_length)
            continue;
        column->focus = oid_head(roster_index(roster, entry), length ? length : OID_MAX_ARCS);
        column->exact = length <= entry->index_length;
        column->expected = MIN(column->expected, ROWS_OF_ONE_DEVICE);
    }
    return true;
}

void survey_read_one(const struct survey *survey, const struct device *device, struct sheet *sheet,
                     struct findings *out)
{
    const struct roster *roster;
    struct roster_entry *entry = find_device(survey, device, &roster);
    struct observation observation;

    if (!entry)
        return;
    decode_row(roster->layout,
               &(struct row){ sheet, sheet->columns.at + roster->first_column,
                              roster_index(roster, entry) },
               TIER_ALL, &entry->device, &out->arena, &observation);
    VEC_PUSH(out->observations, observation);
}

void findings_free(struct findings *findings)
{
    VEC_FREE(findings->observations);
    arena_free(&findings->arena);
}
