#include "store/audit/verify.h"

#include <stdarg.h>
#include <string.h>

#include "store/audit/chain.h"
#include "store/audit/verifier.h"
#include "store/schema.h"
#include "text/timestamp.h"

enum { MAX_FINDINGS = 20 };

static bool is_listed(const json_t *findings, const char *text)
{
    for (size_t i = 0; i < json_array_size(findings); i++)
        if (strcmp(json_string_value(json_array_get(findings, i)), text) == 0)
            return true;
    return false;
}

void verify_add_finding(json_t *report, const char *format, ...)
{
    json_t *findings = json_object_get(report, "findings");
    char text[1024];
    va_list args;

    va_start(args, format);
    vsnprintf(text, sizeof text, format, args);
    va_end(args);
    json_object_set_new(report, "ok", json_false());

    /* One edit of a row can fail several checks that have the same message. */
    if (is_listed(findings, text))
        return;
    if (json_array_size(findings) < MAX_FINDINGS)
        json_array_append_new(findings, json_of_text(text));
    else
        json_object_set_new(report, "more_findings", json_true());
}

void verify_add_unchecked(json_t *report, const char *format, ...)
{
    char text[1024];
    va_list args;

    va_start(args, format);
    vsnprintf(text, sizeof text, format, args);
    va_end(args);
    json_object_set_new(report, "complete", json_false());
    json_array_append_new(json_object_get(report, "not_checked"), json_of_text(text));
}

void verifier_count(struct verifier *v, const char *key, int64_t n)
{
    json_object_set_new(v->report, key, json_integer(n));
}

const char *verifier_text(struct statement *row, const char *column)
{
    const char *text = column_text(row, column);

    return text ? text : "";
}

void verifier_run(struct verifier *v, const char *const *queries, size_t n)
{
    for (size_t i = 0; i < n && v->ok; i++) {
        struct statement *row = database_query(
            &v->db, queries[i], VALUES(INTEGER("last_format_1_event", v->last_format_1_event)));

        while (database_row(row, &v->ok))
            verify_add_finding(v->report, "%s", verifier_text(row, "finding"));
    }
}

static void verify_file(struct verifier *v)
{
    struct statement *row = database_query(&v->db, "PRAGMA integrity_check(3)", NO_VALUES);

    while (database_row(row, &v->ok)) {
        const char *line = verifier_text(row, "integrity_check");

        /* One row may hold several faults, a line each, under a heading that begins with "***". */
        while (*line && strcmp(line, "ok") != 0) {
            int length = (int)strcspn(line, "\n");

            if (*line != '*')
                verify_add_finding(v->report, "the file is damaged: %.*s", length, line);
            line += length + (line[length] == '\n');
        }
    }
}

static void verify_chain(struct verifier *v)
{
    const char *head = v->head;
    struct statement *row =
        database_query(&v->db, "SELECT " CHAIN_COLUMNS ", hash FROM events ORDER BY id", NO_VALUES);
    struct digest previous = { "" };
    int64_t last = 0;
    bool found_head = false;

    while (database_row(row, &v->ok)) {
        int64_t id = column_integer(row, "id");
        const char *hash = verifier_text(row, "hash");

        if (id != last + 1)
            verify_add_finding(v->report, "event %lld is missing", (long long)last + 1);
        else if (strcmp(chain_link(previous.hex, row).hex, hash) != 0)
            verify_add_finding(v->report, "event %lld (%s of %s, at %s) was altered", (long long)id,
                               verifier_text(row, "type"), verifier_text(row, "resource"),
                               timestamp_format(column_integer(row, "time")).text);

        /* Go on from the stored hash, so that one altered event gives one finding. */
        snprintf(previous.hex, sizeof previous.hex, "%s", hash);
        if (head && strcasecmp(previous.hex, head) == 0)
            found_head = true;
        last = id;
    }

    /* A chain that was not read to its end has no known head, and may still hold the given one. */
    if (!v->ok)
        return;
    if (!last)
        verify_add_finding(v->report, "every event is missing");
    if (head && !found_head)
        verify_add_finding(
            v->report,
            "the chain does not hold the head %.64s: it was cut short or written anew, or "
            "that is another's",
            head);
    verifier_count(v, "events", last);
    json_object_set_new(v->report, "head", json_of_text(previous.hex));
}

int verify_check_head(const char *head, struct diag *err)
{
    size_t digits = sizeof(struct digest) - 1;

    if (!head || (strlen(head) == digits && strspn(head, "0123456789abcdefABCDEF") == digits))
        return 0;
    return diag_fail(err, NOWHERE, "a head has %zu hexadecimal digits; give the whole of it",
                     digits);
}

struct check {
    void (*run)(struct verifier *v);
    const char *subject;
};

/* The checks that can name an edited row come before the checksums, which name only its table. */
static const struct check checks[] = {
    { verify_file, "the structure of the file" },
    { verify_schema, "the schema" },
    { verify_chain, "the chain of events" },
    { verify_seals, "the seals" },
    { verify_ledgers, "the ledgers" },
    { verify_tables, "the rows that events describe" },
    { verify_format_1, "the rows that events of release 0.1.0 describe" },
    { verify_checksums, "the checksums of the tables" },
};

static bool is_cancelled(const atomic_bool *cancelled)
{
    return cancelled && *cancelled;
}

/* A check that cannot finish is a finding. The other checks still run. */
static void run_checks(struct verifier *v, const atomic_bool *cancelled)
{
    for (size_t i = 0; i < COUNT(checks) && !is_cancelled(cancelled); i++) {
        v->ok = true;
        checks[i].run(v);
        if (v->ok)
            continue;
        verify_add_finding(v->report, "the file is damaged, or a table was altered: %s",
                           database_error(&v->db) ? database_error(&v->db) : "a query failed");
        verify_add_unchecked(v->report, "%s, because that check could not finish",
                             checks[i].subject);
    }
}

/* True if opening failed because the statements of the upgrade do not fit the file's tables. */
static bool has_false_format(const struct database *db)
{
    return db->file_format > 0 && db->file_format < schema_version() &&
           sqlite3_errcode(db->handle) == SQLITE_ERROR;
}

static json_t *new_report(void)
{
    static const char *const counts[] = {
        "events", "seals", "unsealed_rows", "ledgers", "ledgers_pending", "tables",
    };
    json_t *report =
        json_pack("{sb s[] sb sb s[] ss sb}", "ok", true, "findings", "more_findings", false,
                  "complete", true, "not_checked", "head", "", "tables_sealed", false);

    json_object_set_new(report, "altered_tables", json_array());
    for (size_t i = 0; i < COUNT(counts); i++)
        json_object_set_new(report, counts[i], json_integer(0));
    return report;
}

json_t *verify_database(const char *path, const char *head, const atomic_bool *cancelled,
                        struct diag *err)
{
    if (verify_check_head(head, err) < 0)
        return NULL;

    struct verifier v = { .report = new_report(), .head = head };
    struct diag unopened = { 0 };

    if (schema_open_snapshot(&v.db, path, cancelled, &unopened) == 0) {
        run_checks(&v, cancelled);
    } else if (has_false_format(&v.db)) {
        verify_add_finding(v.report,
                           "the schema was altered: the file claims format %d, but has other "
                           "tables (%s)",
                           v.db.file_format, database_error(&v.db));
        verify_add_unchecked(v.report, "everything else, because the file cannot be read");
    } else {
        *err = unopened;
    }
    if (is_cancelled(cancelled))
        diag_fail(err, NOWHERE, "the daemon is stopping; try again later");
    verifier_count(&v, "format", v.db.file_format);
    database_close(&v.db);
    if (diag_failed(err)) {
        json_decref(v.report);
        return NULL;
    }
    return v.report;
}
