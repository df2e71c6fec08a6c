#include "profile/detect.h"

#include <stdio.h>
#include <string.h>

enum { SYS_DESCR, SYS_OBJECT_ID, SYSTEM_COLUMNS };

static const uint32_t system_arcs[SYSTEM_COLUMNS][8] = { { 1, 3, 6, 1, 2, 1, 1, 1 },
                                                         { 1, 3, 6, 1, 2, 1, 1, 2 } };
static const struct column system_columns[SYSTEM_COLUMNS] = {
    { .oid = { system_arcs[SYS_DESCR], 8 }, .first_only = true },
    { .oid = { system_arcs[SYS_OBJECT_ID], 8 }, .first_only = true },
};

void detect_plan(struct profile_list profiles, struct walk_table *table)
{
    for (size_t i = 0; i < SYSTEM_COLUMNS; i++)
        walk_table_add_column(table, &system_columns[i], true);
    VEC_EACH (profile, profiles) {
        VEC_EACH (column, (*profile)->detect.present)
            walk_table_add_column(table, column, true);
        VEC_EACH (column, (*profile)->detect.absent)
            walk_table_add_column(table, column, true);
    }
}

static void system_text(const struct walk_table *table, size_t which, char text[OID_TEXT_SIZE])
{
    struct value value = walk_table_value(table, table->columns.at[which].cells.at);

    snprintf(text, OID_TEXT_SIZE, "%.*s", (int)value.length, value.octets);
}

static bool any_has_rows(const struct walk_table_column *columns, size_t n)
{
    for (size_t i = 0; i < n; i++)
        if (columns[i].cells.n)
            return true;
    return false;
}

static bool all_read(const struct walk_table_column *columns, size_t n)
{
    for (size_t i = 0; i < n; i++)
        if (columns[i].coverage != COVERAGE_WHOLE)
            return false;
    return true;
}

static enum verdict judge(const struct profile *profile, const struct walk_table_column *columns,
                          const char *description, struct oid object_id)
{
    const struct detection *detect = &profile->detect;
    bool family = !detect->object_ids.n;

    VEC_EACH (prefix, detect->object_ids)
        family |= oid_starts_with(object_id, *prefix);
    if (!profile->detectable)
        return VERDICT_UNDETECTABLE;
    if (detect->present.n && !any_has_rows(columns, detect->present.n))
        return all_read(columns, detect->present.n) ? VERDICT_OBJECT_MISSING : VERDICT_UNREAD;
    if (!all_read(columns + detect->present.n, detect->absent.n))
        return VERDICT_UNREAD;
    if (!family)
        return VERDICT_OTHER_OBJECT_ID;
    if (detect->description && regexec(detect->description, description, 0, NULL, 0) != 0)
        return VERDICT_OTHER_DESCRIPTION;
    return any_has_rows(columns + detect->present.n, detect->absent.n) ? VERDICT_OBJECT_PRESENT
                                                                       : VERDICT_MATCH;
}

static bool yields(const struct profile *profile, struct profile_list profiles,
                   const enum verdict *verdicts)
{
    VEC_EACH (rival, profile->detect.yields_to)
        for (size_t i = 0; i < profiles.n; i++)
            if ((verdicts[i] == VERDICT_MATCH || verdicts[i] == VERDICT_UNREAD) &&
                !strcmp(profiles.at[i]->name, *rival))
                return true;
    return false;
}

void detect_judge(struct profile_list profiles, const struct walk_table *table,
                  enum verdict *verdicts)
{
    const struct walk_table_column *columns = table->columns.at + SYSTEM_COLUMNS;
    char description[OID_TEXT_SIZE], id_text[OID_TEXT_SIZE];
    uint32_t arcs[OID_MAX_ARCS];

    system_text(table, SYS_DESCR, description);
    system_text(table, SYS_OBJECT_ID, id_text);

    struct oid object_id = { arcs, oid_parse(id_text, arcs) };

    for (size_t i = 0; i < profiles.n; i++) {
        verdicts[i] = judge(profiles.at[i], columns, description, object_id);
        columns += profiles.at[i]->detect.present.n + profiles.at[i]->detect.absent.n;
    }
    for (size_t i = 0; i < profiles.n; i++)
        if (verdicts[i] == VERDICT_MATCH && yields(profiles.at[i], profiles, verdicts))
            verdicts[i] = VERDICT_YIELDS;
}
