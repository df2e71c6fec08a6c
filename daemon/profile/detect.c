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

/* Copies the value of SYS_DESCR or SYS_OBJECT_ID. The text is empty if the agent gave none. */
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

static bool all_complete(const struct walk_table_column *columns, size_t n)
{
    for (size_t i = 0; i < n; i++)
        if (columns[i].coverage != COVERAGE_WHOLE)
            return false;
    return true;
}

static bool matches_object_id(const struct detection *detect, struct oid object_id)
{
    VEC_EACH (prefix, detect->object_ids)
        if (oid_starts_with(object_id, *prefix))
            return true;
    return detect->object_ids.n == 0;
}

/* Applies every detection key but yields_to. `columns` are the profile's own: first those of
 * oid_exists, then those of oid_absent. */
static enum verdict match_profile(const struct profile *profile,
                                  const struct walk_table_column *columns, const char *description,
                                  struct oid object_id)
{
    const struct detection *detect = &profile->detect;
    const struct walk_table_column *absent = columns + detect->present.n;

    if (!profile->detectable)
        return VERDICT_UNDETECTABLE;
    if (detect->present.n && !any_has_rows(columns, detect->present.n))
        return all_complete(columns, detect->present.n) ? VERDICT_OBJECT_MISSING : VERDICT_UNREAD;
    if (!all_complete(absent, detect->absent.n))
        return VERDICT_UNREAD;
    if (!matches_object_id(detect, object_id))
        return VERDICT_OTHER_OBJECT_ID;
    if (detect->description && regexec(detect->description, description, 0, NULL, 0) != 0)
        return VERDICT_OTHER_DESCRIPTION;
    if (any_has_rows(absent, detect->absent.n))
        return VERDICT_OBJECT_PRESENT;
    return VERDICT_MATCH;
}

/* Returns true if a profile named in yields_to matches, or may match once it has been read. */
static bool yields(const struct profile *profile, struct profile_list profiles,
                   const enum verdict *verdicts)
{
    VEC_EACH (name, profile->detect.yields_to)
        for (size_t i = 0; i < profiles.n; i++)
            if ((verdicts[i] == VERDICT_MATCH || verdicts[i] == VERDICT_UNREAD) &&
                !strcmp(profiles.at[i]->name, *name))
                return true;
    return false;
}

void detect_match(struct profile_list profiles, const struct walk_table *table,
                  enum verdict *verdicts)
{
    const struct walk_table_column *columns = table->columns.at + SYSTEM_COLUMNS;
    char description[OID_TEXT_SIZE], id_text[OID_TEXT_SIZE];
    uint32_t arcs[OID_MAX_ARCS];

    system_text(table, SYS_DESCR, description);
    system_text(table, SYS_OBJECT_ID, id_text);

    struct oid object_id = { arcs, oid_parse(id_text, arcs) };

    for (size_t i = 0; i < profiles.n; i++) {
        verdicts[i] = match_profile(profiles.at[i], columns, description, object_id);
        columns += profiles.at[i]->detect.present.n + profiles.at[i]->detect.absent.n;
    }
    for (size_t i = 0; i < profiles.n; i++)
        if (verdicts[i] == VERDICT_MATCH && yields(profiles.at[i], profiles, verdicts))
            verdicts[i] = VERDICT_YIELDS;
}
