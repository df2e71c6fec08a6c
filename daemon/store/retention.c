#include "store/retention.h"

#include <string.h>

#include "base/units.h"
#include "store/history/history.h"
#include "store/audit/seals.h"
#include "text/timestamp.h"

/* By then the last of yesterday's readings, which are in no hurry, have been written. */
#define READINGS_SETTLE HOUR

enum { UNITS_AT_ONCE = 200 };

bool keeping_load(struct database *db, struct keeping *keeping)
{
    sqlite3_stmt *row = database_query(db, "SELECT * FROM keeping", NULL, 0);
    bool ok = true;

    while (database_row(row, &ok))
        *keeping = (struct keeping){ sqlite3_column_int64(row, 0),
                                     sqlite3_column_int64(row, 1),
                                     sqlite3_column_int64(row, 2),
                                     sqlite3_column_int64(row, 3),
                                     0,
                                     0,
                                     { 0, 0 } };
    return ok && keeping->lot > 0;
}

static void save(const struct keeping *k, struct batch *batch)
{
    batch_add(
        batch, "UPDATE keeping SET lot = ?, lot_day = ?, imports = ?, sealed_days = ?",
        DATA(INTEGER(k->lot), INTEGER(k->lot_day), INTEGER(k->imports), INTEGER(k->sealed_days)));
}

void keeping_close_lot(struct keeping *keeping, int64_t now, struct batch *batch)
{
    batch_add_task(batch, seals_close_lot, DATA(INTEGER(now), INTEGER(keeping->lot++)));
    keeping->lot_day = now / DAY;
    save(keeping, batch);
}

int64_t keeping_begin_import(struct keeping *keeping, struct batch *batch)
{
    keeping->imports++;
    save(keeping, batch);
    return -keeping->imports;
}

static bool fold_units(struct database *db, const struct datum *data)
{
    bool ok = true;

    for (int64_t unit = data[0].integer; unit <= data[1].integer && ok; unit++)
        ok = history_fold(db, unit, data[2].integer, data[3].integer, data[4].integer);
    return ok;
}

static int64_t midnight_before(int64_t now, int64_t age)
{
    return age ? MAX(now - age, 0) / DAY * DAY : 0;
}

/* The summaries are sealed before the rows that they stand for are deleted. */
static bool retain(struct keeping *keeping, const struct fleet *fleet, int64_t now,
                   struct batch *batch)
{
    const struct retention_settings *retention = &fleet->config->retention;
    int64_t states = midnight_before(now, retention->transitions),
            counters = midnight_before(now, retention->counters);
    int64_t last = MIN(keeping->next_unit + UNITS_AT_ONCE, (int64_t)fleet->units.n);
    const int64_t before[] = { [SEALED_TRANSITIONS] = states,
                               [SEALED_SILENCES] = states,
                               [SEALED_STATES] = states,
                               [SEALED_COUNTERS] = counters };

    if (keeping->folded_day == now / DAY || (!states && !counters))
        return false;
    if (!keeping->next_unit)
        batch_add_task(batch, chain_append,
                       DATA(INTEGER(now), TEXT("fold"), TEXT("retention"), TEXT(NULL),
                            TEXT(timestamp_date(MAX(states, counters)).text), OPTIONAL(0)));
    batch_add_task(batch, fold_units,
                   DATA(INTEGER(keeping->next_unit + 1), INTEGER(last), INTEGER(states),
                        INTEGER(counters), INTEGER(keeping->lot)));
    keeping->next_unit = last;
    if (last < (int64_t)fleet->units.n)
        return true;
    keeping->next_unit = 0;
    keeping->folded_day = now / DAY;
    keeping_close_lot(keeping, now, batch);
    for (int64_t kind = 0; kind < (int64_t)COUNT(before); kind++)
        if (before[kind])
            batch_add_task(batch, seals_expire,
                           DATA(INTEGER(now), INTEGER(kind), INTEGER(before[kind])));
    return false;
}

bool keeping_advance(struct keeping *keeping, const struct fleet *fleet, int64_t now,
                     struct batch *batch)
{
    int64_t settled = (now - READINGS_SETTLE) / DAY;
    const struct journal *journal = &fleet->journal;

    /* A round of folding holds for one cut-off and one set of imports, or it would
     * leave some out. */
    if (now / DAY > keeping->lot_day || batch->stage ||
        memcmp(&keeping->retention, &fleet->config->retention, sizeof keeping->retention) != 0) {
        keeping->next_unit = 0;
        keeping->folded_day = batch->stage ? keeping->folded_day : 0;
        keeping->retention = fleet->config->retention;
    }
    if (now / DAY > keeping->lot_day)
        keeping_close_lot(keeping, now, batch);
    if (settled > keeping->sealed_days &&
        (journal->deferred_taken == journal->deferred.n ||
         journal->deferred.at[journal->deferred_taken].since >= settled * DAY)) {
        batch_add_task(batch, seals_close_days,
                       DATA(INTEGER(now), INTEGER(keeping->sealed_days), INTEGER(settled)));
        keeping->sealed_days = settled;
        save(keeping, batch);
    }
    return retain(keeping, fleet, now, batch);
}
