#include "store/clock_rows.h"

#include "log.h"
#include "store/audit/corrections.h"
#include "store/audit/seals.h"
#include "store/history/redate.h"
#include "text/timestamp.h"

static bool is_in_order(int64_t earlier, int64_t later)
{
    return 0 <= earlier && earlier <= later && later < MAX_CLOCK_TIME;
}

static int load(struct database *db, struct clock_record *record, struct diag *err)
{
    /* An answer may be dated a few milliseconds after the transaction that stores it. */
    static const char sql[] =
        "SELECT began, max(latest, ifnull((SELECT max(heard_until) FROM agents), 0)) AS latest "
        "FROM clock";
    struct statement *row = database_query(db, sql, NO_VALUES);
    bool ok = true;
    bool valid = false;

    while (database_row(row, &ok)) {
        record->began = column_integer(row, "began");
        record->latest = column_integer(row, "latest");
        valid = is_in_order(record->began, record->latest);
    }
    row = ok ? database_query(db, "SELECT * FROM clock_jumps ORDER BY start", NO_VALUES) : NULL;
    while (database_row(row, &ok)) {
        struct clock_jump jump = { column_integer(row, "start"), column_integer(row, "finish"),
                                   column_integer(row, "accepted") != 0 };

        valid = valid && is_in_order(jump.from, jump.to);
        VEC_PUSH(record->jumps, jump);
    }
    if (!ok)
        return database_fail(db, "be read", err);

    /* An altered event is for `verify` to report, and must not keep the daemon from starting. */
    if (!corrections_read_setbacks(db, record))
        VEC_FREE(record->setbacks);
    if (!valid)
        return diag_fail(err, (struct place){ db->path, 0 },
                         "has a record of its clock that is missing or was altered; restore it "
                         "from a backup");
    return 0;
}

void clock_rows_save(struct clock_rows *rows, int64_t now, struct batch *batch)
{
    struct clock_record *record = &rows->record;

    if (batch_is_empty(batch) && !rows->jumps_dirty)
        return;
    record->latest = MAX(record->latest, now);
    batch_add(batch, "UPDATE clock SET began = :began, latest = :latest",
              VALUES(INTEGER("began", record->began), INTEGER("latest", record->latest)));
    if (!rows->jumps_dirty)
        return;
    batch_add(batch, "DELETE FROM clock_jumps", NO_VALUES);
    VEC_EACH (jump, record->jumps)
        batch_replace(batch, "clock_jumps",
                      VALUES(INTEGER("start", jump->from), INTEGER("finish", jump->to),
                             INTEGER("accepted", jump->accepted)));
    rows->jumps_dirty = false;
}

static void correct(struct clock_rows *rows, struct database *db,
                    const struct clock_correction *correction, const char *actor)
{
    struct clock_rows after = { clock_correction_record(correction, &rows->record), true };
    int64_t before = rows->record.latest;
    int64_t now = after.record.latest;
    struct batch batch = { 0 };

    log_warning("the history was dated by a wrong clock; its end is being moved from %s to %s",
                timestamp_format(before).text, timestamp_format(now).text);
    corrections_record(&batch, correction, before, actor);
    redate_store(&batch, correction, before);
    clock_rows_save(&after, now, &batch);
    seals_close_event_data(&batch, now);

    struct fault fault = batch_commit(&batch, db);

    if (fault.kind) {
        log_error("%s: its dates cannot be corrected: %s; they stay as they are for now", db->path,
                  fault.reason);
        clock_record_free(&after.record);
    } else {
        clock_correction_remember(correction, now, actor != NULL, &rows->record);
        after.record.setbacks = rows->record.setbacks;
        VEC_FREE(rows->record.jumps);
        *rows = after;
    }
    batch_free(&batch);
}

int clock_rows_open(struct clock_rows *rows, struct database *db, int64_t system,
                    const char *accepted_by, struct diag *err)
{
    if (load(db, &rows->record, err) < 0)
        return -1;

    struct clock_correction correction =
        clock_correction_plan(&rows->record, system, accepted_by != NULL);

    if (correction.shifts.n > 0)
        correct(rows, db, &correction, accepted_by);
    VEC_FREE(correction.shifts);
    return 0;
}
