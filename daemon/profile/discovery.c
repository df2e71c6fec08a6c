#include "profile/discovery.h"

#include <string.h>

#include "profile/decode.h"

enum { ROWS_OF_ONE_DEVICE = 4 }; /* a guess, which only sets the size of the first request */

typedef VEC(struct oid) index_list;

bool discovery_add_profile(struct discovery *discovery, const struct profile *profile)
{
    VEC_EACH (known, discovery->profiles)
        if (*known == profile)
            return false;
    VEC_PUSH(discovery->profiles, profile);
    VEC_EACH (layout, profile->layouts)
        VEC_PUSH(discovery->row_sets, (struct device_rows){ .profile = profile,
                                                            .layout = layout,
                                                            .first_column = discovery->shapes.n });
    for (size_t i = 0; i < profile->columns.n; i++)
        VEC_PUSH(discovery->shapes, (struct shape){ SHEET_ROWS_UNKNOWN, 0 });
    return true;
}

static const struct profile *same_in(struct profile_list profiles, const struct profile *old)
{
    VEC_EACH (profile, profiles)
        if ((*profile)->fingerprint == old->fingerprint)
            return *profile;
    return NULL;
}

bool discovery_rebind(struct discovery *discovery, struct profile_list profiles)
{
    VEC_EACH (profile, discovery->profiles)
        if (!(*profile = same_in(profiles, *profile)))
            return false;
    VEC_EACH (rows, discovery->row_sets) {
        const struct profile *profile = same_in(profiles, rows->profile);

        rows->layout = profile->layouts.at + (rows->layout - rows->profile->layouts.at);
        rows->profile = profile;
    }
    return true;
}

static void free_roster(struct device_rows *rows)
{
    VEC_FREE(rows->entries);
    VEC_FREE(rows->arcs);
}

void discovery_free(struct discovery *discovery)
{
    VEC_EACH (rows, discovery->row_sets)
        free_roster(rows);
    VEC_FREE(discovery->row_sets);
    VEC_FREE(discovery->profiles);
    VEC_FREE(discovery->shapes);
}

void discovery_plan(const struct discovery *discovery, unsigned tiers, struct walk_table *table)
{
    VEC_RESERVE(table->columns, discovery->shapes.n + 1);
    VEC_EACH (profile, discovery->profiles)
        VEC_EACH (column, (*profile)->columns)
            walk_table_add_column(table, column, column->tiers & tiers);
    for (size_t i = 0; i < table->columns.n; i++) {
        table->columns.at[i].expected = discovery->shapes.at[i].rows;
        table->columns.at[i].had_rows = discovery->shapes.at[i].index_length > 0;
    }
}

/* Merges a column's rows into a sorted list of device indexes. */
static void merge_rows(index_list *list, const struct row *row,
                       const struct walk_table_column *column, size_t index_length)
{
    index_list merged = { 0 };
    size_t at = 0;

    VEC_RESERVE(merged, list->n + column->cells.n + 1);
    VEC_EACH (cell, column->cells) {
        struct oid index = walk_table_index(row->table, cell);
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

static void enrol(struct device_rows *rows, struct oid index, struct device *device)
{
    VEC_PUSH(rows->entries,
             (struct device_row){ (uint32_t)rows->arcs.n, (uint32_t)index.n, device });
    for (size_t i = 0; i < index.n; i++)
        VEC_PUSH(rows->arcs, index.arcs[i]);
}

/* Only a walk that saw every anchor to its end can show that a row is gone. */
static void renew_roster(struct device_rows *rows, struct row row)
{
    const struct layout *layout = rows->layout;
    struct device_rows before = *rows;
    index_list found = { 0 };
    bool whole = true;

    VEC_EACH (anchor, layout->anchors) {
        merge_rows(&found, &row, &row.columns[*anchor], layout->index_length);
        whole &= row.columns[*anchor].coverage == COVERAGE_WHOLE;
    }
    *rows = (struct device_rows){ .profile = before.profile,
                                  .layout = layout,
                                  .first_column = before.first_column };
    VEC_RESERVE(rows->entries, found.n);
    VEC_RESERVE(rows->arcs, before.arcs.n);
    for (size_t i = 0, j = 0; i < before.entries.n || j < found.n;) {
        const struct device_row *old = i < before.entries.n ? &before.entries.at[i] : NULL;
        struct oid fresh = found.at && (j < found.n) ? found.at[j] : (struct oid){ 0 };
        int order = !old           ? 1
                    : j == found.n ? -1
                                   : oid_compare(device_row_index(&before, old), fresh);

        row.index = order <= 0 ? device_row_index(&before, old) : fresh;

        bool judged = decode_covered(layout, &row) & TIER_IDENTITY;

        if ((order >= 0 || !whole) && (judged ? passes_filters(layout, &row) : order <= 0))
            enrol(rows, row.index, order <= 0 ? old->device : NULL);
        i += order <= 0;
        j += order >= 0;
    }
    VEC_FREE(found);
    free_roster(&before);
}

static void count_rows(struct discovery *discovery, const struct walk_table *table, unsigned tiers,
                       struct decoded_poll *out)
{
    for (size_t i = 0; i < discovery->shapes.n; i++) {
        const struct walk_table_column *column = &table->columns.at[i];

        if (column->coverage != COVERAGE_WHOLE)
            continue;
        out->new_rows |= !(tiers & TIER_IDENTITY) && column->cells.n > discovery->shapes.at[i].rows;
        discovery->shapes.at[i] =
            (struct shape){ (uint32_t)column->cells.n, column->cells.n
                                                           ? column->cells.at[0].index_length
                                                           : discovery->shapes.at[i].index_length };
    }
}

void discovery_read(struct discovery *discovery, struct walk_table *table, unsigned tiers,
                    struct decoded_poll *out)
{
    count_rows(discovery, table, tiers, out);
    VEC_EACH (rows, discovery->row_sets) {
        struct row row = { .table = table, .columns = table->columns.at + rows->first_column };

        if (tiers & TIER_IDENTITY)
            renew_roster(rows, row);
        VEC_RESERVE(out->observations, rows->entries.n);
        VEC_EACH (entry, rows->entries) {
            row.index = device_row_index(rows, entry);
            decode_row(rows->layout, &row, tiers, &entry->device, &out->arena,
                       &out->observations.at[out->observations.n++]);
        }
    }
}

static struct device_row *find_device(const struct discovery *discovery,
                                      const struct device *device, const struct device_rows **home)
{
    VEC_EACH (rows, discovery->row_sets) {
        *home = rows;
        VEC_EACH (entry, rows->entries)
            if (entry->device == device)
                return entry;
    }
    return NULL;
}

bool discovery_plan_one(const struct discovery *discovery, const struct device *device,
                        struct walk_table *table)
{
    const struct device_rows *rows;
    const struct device_row *entry = find_device(discovery, device, &rows);

    if (!entry)
        return false;
    discovery_plan(discovery, 0, table);
    VEC_EACH (at, rows->layout->columns) {
        struct walk_table_column *column = &table->columns.at[rows->first_column + (size_t)*at];
        size_t length = discovery->shapes.at[rows->first_column + (size_t)*at].index_length;

        if (column->column->tiers)
            column->coverage = COVERAGE_PARTIAL;
        if (column->column->scalar || column->column->skip || column->column->indirect ||
            !entry->index_length)
            continue;
        column->focus = oid_head(device_row_index(rows, entry), length ? length : OID_MAX_ARCS);
        column->exact = length <= entry->index_length;
        column->expected = MIN(column->expected, ROWS_OF_ONE_DEVICE);
    }
    return true;
}

void discovery_read_one(const struct discovery *discovery, const struct device *device,
                        struct walk_table *table, struct decoded_poll *out)
{
    const struct device_rows *rows;
    struct device_row *entry = find_device(discovery, device, &rows);
    struct observation observation;

    if (!entry)
        return;
    decode_row(rows->layout,
               &(struct row){ table, table->columns.at + rows->first_column,
                              device_row_index(rows, entry) },
               TIER_ALL, &entry->device, &out->arena, &observation);
    VEC_PUSH(out->observations, observation);
}

void decoded_poll_free(struct decoded_poll *decoded)
{
    VEC_FREE(decoded->observations);
    arena_free(&decoded->arena);
}
