/* Compares each table with its checksum, and the checksums with their seals in the chain. */
#include <string.h>

#include "store/audit/checksums.h"
#include "store/audit/formats.h"
#include "store/audit/verifier.h"

/* An SQL condition on `events` that finds the seals over the checksums, and can use the index. */
#define SEALS_OF_CHECKSUMS                                                                         \
    "resource > '" CHECKSUMS_RESOURCE "/' AND resource < '" CHECKSUMS_RESOURCE "0' "               \
    "AND type = '" EVENT_SEAL "'"

/* clang-format off */

/* Release 0.1.0 wrote no such seal. So the file was taken back to format 1, to be rid of its
 * checksums. */
static const char format_set_back[] =
    "SELECT 'the checksums were removed: the file claims format 1, but event ' || id"
    "  || ' seals checksums' AS finding "
    "FROM events WHERE " SEALS_OF_CHECKSUMS " ORDER BY id LIMIT 1";

/* The same, after the daemon has upgraded that file. */
static const char started_again[] =
    "SELECT 'the checksums were started anew at event ' || id"
    "  || ', so an edit before that event would not show' AS finding "
    "FROM events "
    "WHERE resource = '" CHECKSUMS_AT_UPGRADE "' AND type = '" EVENT_SEAL "'"
    "  AND id > (SELECT min(id) FROM events WHERE " SEALS_OF_CHECKSUMS ")";

static const char altered_while_stopped[] =
    "SELECT 'the checksums were altered while the daemon was stopped, before event ' || id"
    "  AS finding "
    "FROM events e "
    "WHERE resource = '" CHECKSUMS_RESOURCE "' AND type = '" EVENT_START "'"
    "  AND text IS NOT (SELECT text FROM events WHERE id = e.id - 1)";

/* clang-format on */

struct comparison {
    struct verifier *v;
    int64_t tables;
};

/* The daemon's own writes never change the difference. So an operator who knows of one edit can
 * tell from the finding whether there has been another. */
static void compare_table(void *context, const char *table, struct checksum stored,
                          struct checksum found)
{
    struct comparison *comparison = context;
    json_t *report = comparison->v->report;
    struct checksum difference = checksum_minus(found, stored);

    comparison->tables++;
    if (!difference.rows && !difference.sum.high && !difference.sum.low)
        return;
    json_array_append_new(json_object_get(report, "altered_tables"), json_of_text(table));
    verify_add_finding(report,
                       "the table %s was altered: it differs from its checksum by %+lld rows "
                       "and the sum %s",
                       table, (long long)difference.rows, checksum_text(difference).hex);
}

/* Returns true if the chain ends with the seal of a stop, and that seal is right. The head then
 * vouches for every row of every table. */
static bool check_final_seal(struct verifier *v)
{
    static const char sql[] =
        "SELECT text FROM events "
        "WHERE id = (SELECT max(id) FROM events)"
        "  AND resource = '" CHECKSUMS_AT_STOP "' AND type = '" EVENT_SEAL "'";
    struct seal found = checksums_scan_seal(&v->db, &v->ok);
    struct statement *row = v->ok ? database_query(&v->db, sql, NO_VALUES) : NULL;
    bool sealed = false;

    while (database_row(row, &v->ok)) {
        sealed = strcmp(verifier_text(row, "text"), found.text) == 0;
        if (!sealed)
            verify_add_finding(v->report, "the checksums were altered after the daemon stopped");
    }
    return sealed;
}

void verify_checksums(struct verifier *v)
{
    static const char *const in_format_1[] = { format_set_back };
    static const char *const in_later_formats[] = { started_again, altered_while_stopped };
    struct comparison comparison = { .v = v };
    bool sealed = false;

    if (v->db.file_format == 1) {
        verifier_run(v, in_format_1, COUNT(in_format_1));
        verify_add_unchecked(v->report,
                             "rows that no seal or event covers, such as serials, shelves and "
                             "forecasts, because a file of release 0.1.0 has no checksums");
    } else {
        v->ok = v->ok && checksums_compare(&v->db, compare_table, &comparison);
        verifier_run(v, in_later_formats, COUNT(in_later_formats));
        sealed = v->ok && check_final_seal(v);
    }
    verifier_count(v, "tables", comparison.tables);
    json_object_set_new(v->report, "tables_sealed", json_boolean(sealed));
}
