/* verifier.h: what the verify*.c files share. Private to them. */
#ifndef VERIFIER_H
#define VERIFIER_H
#include "store/audit/formats.h"
#include "store/audit/verify.h"
#include "store/database.h"

struct verifier {
    struct database db;
    json_t *report;
    const char *head; /* A hash that the chain must hold, or NULL. */
    bool ok;          /* No query of this check has failed. Findings do not change this. */

    /* The events up to this id were written in format 1, and have no data. 0 if there are none.
     * verify_seals finds it. */
    int64_t last_format_1_event;
};

/* A subquery for the last raise, change or clear of each alarm. */
#define LAST_ALARM_CHANGES                                                                         \
    "SELECT alarm, max(id) AS id, resource, type, time, text FROM events "                         \
    "WHERE type IN ('alarm-raised', 'alarm-changed', 'alarm-cleared') "                            \
    "GROUP BY alarm"

/* A subquery for the ids of the replacements that the data of some event describes. */
#define REPLACEMENTS_WITH_DATA                                                                     \
    "SELECT ifnull(json_extract(data, '$.replacement'), 0) "                                       \
    "FROM event_data CROSS JOIN events ON events.id = event "                                      \
    "WHERE events.type = 'replaced'"

/* A subquery for each id that a device with replacements has had, as the columns `device` and
 * `name`. An event keeps the id of its own time. */
#define IDS_OF_REPLACED_DEVICES                                                                    \
    "SELECT device, name FROM replacements CROSS JOIN devices ON devices.id = device "             \
    "UNION SELECT json_extract(data, '$.device'), json_extract(data, '$.from') "                   \
    "FROM event_data CROSS JOIN events ON events.id = event "                                      \
    "WHERE events.type = '" EVENT_RENAMED "' AND json_extract(data, '$.device') IS NOT NULL"

/* Puts a number into the report. */
void verifier_count(struct verifier *v, const char *key, int64_t n);

/* Like column_text, but gives "" for NULL. */
const char *verifier_text(struct statement *row, const char *column);

/* Runs queries whose rows each have a column `finding`, and reports those. The queries may use the
 * parameter :last_format_1_event. */
void verifier_run(struct verifier *v, const char *const *queries, size_t n);

/* The checks, each in the file of its name. */
void verify_schema(struct verifier *v);    /* Tables, indexes, triggers and views. */
void verify_checksums(struct verifier *v); /* Every table against its checksum. */
void verify_seals(struct verifier *v);     /* Sealed rows against their seals. */
void verify_ledgers(struct verifier *v);   /* Each unit's ledger against its history. */
void verify_tables(struct verifier *v);    /* Unsealed rows against the events about them. */
void verify_format_1(struct verifier *v);  /* The same, for events that have only their wording. */

#endif
