/* Compares the file's tables, indexes, triggers and views with those of a new database. A changed
 * definition can change a figure although every row is as it was. */
#include <string.h>

#include "store/audit/verifier.h"
#include "store/schema.h"

/* Left out are the tables that ANALYZE adds, which change no result, and the view that marks a
 * backup as such. */
static const char all_objects[] = "SELECT type, name, sql FROM main.sqlite_master "
                                  "WHERE name NOT GLOB 'sqlite_stat[1-4]' AND sql IS NOT NULL"
                                  "  AND (type, name) != ('view', 'backup_mark') "
                                  "ORDER BY type != 'table', name";

enum presence { ABSENT, DIFFERENT, SAME };

/* Looks in `db` for the object that the row describes. */
static enum presence find_object(struct database *db, struct statement *object, bool *ok)
{
    static const char sql[] = "SELECT sql IS :sql FROM main.sqlite_master "
                              "WHERE type = :type AND name = :name";
    int64_t same =
        database_integer(database_query(db, sql,
                                        VALUES(TEXT("sql", column_text(object, "sql")),
                                               TEXT("type", column_text(object, "type")),
                                               TEXT("name", column_text(object, "name")))),
                         -1, ok);

    if (same < 0)
        return ABSENT;
    return same ? SAME : DIFFERENT;
}

static void report(struct verifier *v, struct statement *object, const char *what)
{
    verify_add_finding(v->report, "the schema was altered: the %s %s %s",
                       verifier_text(object, "type"), verifier_text(object, "name"), what);
}

static void compare(struct verifier *v, struct database *expected)
{
    struct statement *object = database_query(expected, all_objects, NO_VALUES);

    while (v->ok && database_row(object, &v->ok)) {
        enum presence presence = find_object(&v->db, object, &v->ok);

        if (v->ok && presence != SAME)
            report(v, object, presence == ABSENT ? "is missing" : "has another definition");
    }
    object = v->ok ? database_query(&v->db, all_objects, NO_VALUES) : NULL;
    while (v->ok && database_row(object, &v->ok))
        if (find_object(expected, object, &v->ok) == ABSENT && v->ok)
            report(v, object, "was added");
}

void verify_schema(struct verifier *v)
{
    struct database expected;

    if (schema_open_empty(&expected))
        compare(v, &expected);
    else
        v->ok = false;
    database_close(&expected);
}
