/* revise.h: corrects history that may already be sealed, without breaking a seal.
 *
 * A revision is one correction, such as the undoing of an import. A sealed row that the revision
 * changes or withdraws moves to its table of superseded rows, where its seal still finds it. A
 * changed row keeps its lot, and gets the revision's number. Such rows form new parts, and the
 * revision seals those parts at its end. A row that is not sealed yet is simply changed.
 *
 * All calls for one revision belong in one transaction. A condition is SQL about the columns that
 * the table and its superseded table share, and may use the given values as parameters. */
#ifndef REVISE_H
#define REVISE_H
#include "store/audit/layouts.h"
#include "store/database.h"

struct revision {
    struct database *db;
    int64_t number; /* Counts from 1. */
    int64_t now;
    bool changed[SEALED_KINDS]; /* The revision has written rows of that kind. */
    bool ok;                    /* Nothing has failed. After a failure, the calls do nothing. */
};

/* Starts a revision, and records its number in the audit trail. */
struct revision revise_begin(struct database *db, int64_t now);

/* Takes the rows that meet the condition out of the history. */
void revise_withdraw(struct revision *revision, enum sealed kind, const char *condition,
                     struct sql_values values);

/* Changes the rows that meet the condition, as "UPDATE ... SET assignments" would. If a changed row
 * gets the key of another row, the other row stays. Two days of readings are added up instead. */
void revise_update(struct revision *revision, enum sealed kind, const char *assignments,
                   const char *condition, struct sql_values values);

/* Puts back the imported rows that were overwritten by rows which this revision has withdrawn. */
void revise_restore_overwritten(struct revision *revision, enum sealed kind);

/* Makes the polled readings unsealed from that day on, so that polls can add to them. This changes
 * the table `keeping`, so the lots must be loaded afterwards. */
void revise_reopen_days(struct revision *revision, int64_t first_day);

/* Seals what the revision has written. Returns false if any step has failed. */
bool revise_end(struct revision *revision);

#endif
