/* Hashes the sealed rows again, and compares the results with the seals in the chain. */
#include <string.h>

#include "base/units.h"
#include "store/audit/formats.h"
#include "store/audit/seals.h"
#include "store/audit/verifier.h"
#include "text/timestamp.h"

struct totals {
    int64_t seals;         /* Those whose rows have not expired. */
    int64_t unsealed_rows; /* Rows that are too new to be sealed. */
};

/* Names a lot for a person. `sealed_at` may be NEVER. */
static const char *describe_lot(struct arena *arena, enum sealed kind, int64_t lot,
                                int64_t sealed_at)
{
    if (kind == SEALED_DAILY_READINGS)
        return arena_printf(arena, "of %s", timestamp_date(lot * DAY).text);
    if (lot < 0)
        return arena_printf(arena, "of import %lld", (long long)-lot);
    if (sealed_at)
        return arena_printf(arena, "sealed at %s", timestamp_format(sealed_at).text);
    return arena_printf(arena, "of lot %lld", (long long)lot);
}

/* Checks the seal in the row, and sets its part's count of rows to 0. So afterwards, only the parts
 * without a seal have rows. */
static void check_seal(struct verifier *v, enum sealed kind, struct statement *row,
                       struct parts *parts)
{
    const char *resource = verifier_text(row, "resource");
    const char *text = verifier_text(row, "text");
    struct part *part = table_get(&parts->by_resource, resource);

    if (!part || strcmp(part->seal.text, text) != 0)
        verify_add_finding(v->report,
                           "the %s %s were altered: %s was %.20s..., and has %lld rows now",
                           sealed_names[kind],
                           describe_lot(&parts->arena, kind, column_integer(row, "lot"),
                                        column_integer(row, "time")),
                           resource, text, part ? (long long)part->seal.rows : 0);
    if (part)
        part->seal.rows = 0;
}

/* Rows without a seal are in order only if their lot is `open_lot` or later. */
static void check_history(struct verifier *v, enum sealed kind, int64_t open_lot,
                          struct totals *totals)
{
    /* clang-format off */
    static const char sql[] =
        "SELECT resource, text, time, " SEAL_LOT " AS lot,"
        "  EXISTS (SELECT 1 FROM events"
        "          WHERE resource = e.resource AND type = '" EVENT_EXPIRY "') AS expired,"
        "  id < (SELECT max(id) FROM events"
        "        WHERE resource = '" REVISION_RESOURCE "' AND type = '" EVENT_REVISION "') AS revised "
        "FROM events e "
        "WHERE " SEALS_OF_KIND " "
        "ORDER BY id";
    /* clang-format on */
    struct parts parts = { 0 };

    if (!seals_scan(&v->db, kind, &parts)) {
        v->ok = false;
        seals_free(&parts);
        return;
    }

    struct statement *row = database_query(&v->db, sql, VALUES(TEXT("kind", sealed_names[kind])));

    while (database_row(row, &v->ok)) {
        int64_t lot = column_integer(row, "lot");

        /* Trust the chain where it shows a later lot than the table `keeping` does. But a revision
         * may have opened a sealed day again. */
        if (kind != SEALED_DAILY_READINGS || !column_integer(row, "revised"))
            open_lot = MAX(open_lot, lot + 1);
        if (column_integer(row, "expired"))
            continue;
        check_seal(v, kind, row, &parts);
        totals->seals++;
    }
    VEC_EACH (each, parts.all) {
        const struct part *part = *each;

        if (part->lot >= open_lot)
            totals->unsealed_rows += part->seal.rows;
        else if (part->seal.rows)
            verify_add_finding(v->report, "%lld %s were added to those %s",
                               (long long)part->seal.rows, sealed_names[kind],
                               describe_lot(&parts.arena, kind, part->lot, NEVER));
    }
    seals_free(&parts);
}

/* Event data is sealed in the transaction that stores it. So any row between the ranges of two
 * seals was added afterwards. */
static void check_no_data_between(struct verifier *v, int64_t after, int64_t before)
{
    static const char sql[] =
        "SELECT event FROM event_data WHERE event > :after AND event < :before";
    struct statement *row =
        database_query(&v->db, sql, VALUES(INTEGER("after", after), INTEGER("before", before)));

    while (database_row(row, &v->ok))
        verify_add_finding(v->report, "data was added to event %lld",
                           (long long)column_integer(row, "event"));
}

/* Reads FIRST and LAST from the resource of a seal that SEALS_OF_KIND has found. */
static void parse_range(const char *resource, int64_t *first, int64_t *last)
{
    const char *numbers = strchr(resource, '/');
    char *end = NULL;

    *first = numbers ? strtoll(numbers + 1, &end, 10) : 0;
    *last = end && *end == '/' ? strtoll(end + 1, NULL, 10) : 0;
}

static void check_event_data(struct verifier *v, struct totals *totals)
{
    static const char sql[] =
        "SELECT resource, text FROM events WHERE " SEALS_OF_KIND " ORDER BY id";
    struct statement *row = database_query(&v->db, sql, VALUES(TEXT("kind", EVENT_DATA_KIND)));
    int64_t sealed_until = INT64_MIN;

    for (bool is_first = true; v->ok && database_row(row, &v->ok); is_first = false) {
        const char *text = verifier_text(row, "text");
        int64_t first, last;

        parse_range(verifier_text(row, "resource"), &first, &last);
        check_no_data_between(v, sealed_until, first);

        struct seal found = seals_scan_event_data(&v->db, first, last, &v->ok);

        if (v->ok && strcmp(found.text, text) != 0)
            verify_add_finding(
                v->report,
                "the data of events %lld to %lld was altered: it was %.20s..., and has "
                "%lld rows now",
                (long long)first, (long long)last, text, (long long)found.rows);

        /* Only an upgrade writes a seal of no rows, and it precedes all other seals of data. */
        if (is_first && first == 1 && strtoll(text, NULL, 10) == 0)
            v->last_format_1_event = last;
        sealed_until = MAX(sealed_until, last);
        totals->seals++;
    }
    if (v->ok)
        check_no_data_between(v, sealed_until, INT64_MAX);
}

void verify_seals(struct verifier *v)
{
    int64_t open_lot =
        database_integer(database_query(&v->db, "SELECT lot FROM keeping", NO_VALUES), 1, &v->ok);
    int64_t open_day = database_integer(
        database_query(&v->db, "SELECT sealed_days FROM keeping", NO_VALUES), 0, &v->ok);
    struct totals totals = { 0 };

    for (enum sealed kind = 0; kind < SEALED_KINDS && v->ok; kind++)
        check_history(v, kind, kind == SEALED_DAILY_READINGS ? open_day : MAX(open_lot, 1),
                      &totals);
    if (v->ok)
        check_event_data(v, &totals);

    /* A file that has not been upgraded has no seal to mark the end of format 1. */
    if (v->db.file_format == 1)
        v->last_format_1_event = INT64_MAX;
    verifier_count(v, "seals", totals.seals);
    verifier_count(v, "unsealed_rows", totals.unsealed_rows);
}
