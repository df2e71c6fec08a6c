#include "store/lots.h"

#include <time.h>

#include "base/units.h"
#include "clock.h"
#include "log.h"
#include "store/audit/checksums.h"
#include "store/audit/formats.h"
#include "store/audit/seals.h"
#include "text/timestamp.h"

/* Readings are written with a delay, so a day's readings are sealed this long after midnight. */
#define READINGS_SEAL_DELAY HOUR

bool lots_load(struct database *db, struct lots *lots)
{
    struct statement *row = database_query(db, "SELECT * FROM keeping", NO_VALUES);
    bool ok = true;

    while (database_row(row, &ok)) {
        *lots = (struct lots){
            .open = column_integer(row, "lot"),
            .opened_day = column_integer(row, "lot_day"),
            .imports = column_integer(row, "imports"),
            .sealed_days = column_integer(row, "sealed_days"),
        };
    }
    return ok && lots->open > 0;
}

static void save(const struct lots *lots, struct batch *batch)
{
    batch_add(batch,
              "UPDATE keeping "
              "SET lot = :lot, lot_day = :lot_day, imports = :imports, sealed_days = :sealed_days",
              VALUES(INTEGER("lot", lots->open), INTEGER("lot_day", lots->opened_day),
                     INTEGER("imports", lots->imports), INTEGER("sealed_days", lots->sealed_days)));
}

/* A transition's key is its unit and its millisecond, so a second transition in one millisecond
 * replaces the row of the first. If that row had just been sealed, the seal would break. So nothing
 * may be observed until the clock has moved on. One sleep is enough, unless the clock is being
 * slewed backwards at that moment. */
static void leave_this_millisecond(void)
{
    static const struct timespec millisecond = { .tv_nsec = 1000000 };
    int64_t closed_at = clock_now();

    while (clock_now() <= closed_at)
        nanosleep(&millisecond, NULL);
}

void lots_close(struct lots *lots, int64_t now, struct batch *batch)
{
    log_debug(DEBUG_STORE, "lot %lld is closed and sealed", (long long)lots->open);
    seals_close_lot(batch, now, lots->open);
    checksums_seal_batch(batch, CHECKSUMS_AT_LOT, now);
    lots->open++;
    lots->opened_day = now / DAY;
    save(lots, batch);
    leave_this_millisecond();
}

void lots_advance(struct lots *lots, int64_t unsaved_since, int64_t now, struct batch *batch)
{
    int64_t complete_days = (now - READINGS_SEAL_DELAY) / DAY;

    if (now / DAY > lots->opened_day)
        lots_close(lots, now, batch);
    if (complete_days > lots->sealed_days && unsaved_since >= complete_days * DAY) {
        log_debug(DEBUG_STORE, "the polled readings from before %s are sealed",
                  timestamp_date(complete_days * DAY).text);
        seals_close_days(batch, now, lots->sealed_days, complete_days);
        lots->sealed_days = complete_days;
        save(lots, batch);
    }
}

int64_t lots_begin_import(struct lots *lots, struct batch *batch)
{
    lots->imports++;
    log_debug(DEBUG_STORE, "an import is stored as lot %lld", (long long)-lots->imports);
    save(lots, batch);
    return -lots->imports;
}
