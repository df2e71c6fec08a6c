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
    if (json_array_size(findings) < MAX_FINDINGS && !is_listed(findings, text))
        json_array_append_new(findings, json_of_text(text));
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
        const char *result = verifier_text(row, "integrity_check");

        if (strcmp(result, "ok") != 0)
            verify_add_finding(v->report, "the file is damaged: %s", result);
    }
}

static void verify_chain(struct verifier *v, const char *head)
{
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

json_t *verify_database(const char *path, const char *head, const atomic_bool *cancelled,
                        struct diag *err)
{
    struct verifier v = { .report = json_pack("{sb s[]}", "ok", true, "findings"), .ok = true };

    if (verify_check_head(head, err) == 0 &&
        schema_open_snapshot(&v.db, path, cancelled, err) == 0) {
        verify_file(&v);
        verify_chain(&v, head);
        verify_seals(&v);
        verify_ledgers(&v);
        verify_tables(&v);
        verify_format_1(&v);
    }
    if (!v.ok && cancelled && *cancelled)
        diag_fail(err, NOWHERE, "the daemon is stopping; try again later");
    else if (!v.ok)
        verify_add_finding(v.report, "the file is damaged, or a table was altered: %s",
                           database_error(&v.db) ? database_error(&v.db) : "a query failed");
    database_close(&v.db);
    if (diag_failed(err)) {
        json_decref(v.report);
        return NULL;
    }
    return v.report;
}
