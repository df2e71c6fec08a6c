#include "store/retention.h"

#include "base/units.h"
#include "log.h"
#include "store/audit/formats.h"
#include "store/audit/seals.h"
#include "store/history/history.h"
#include "text/timestamp.h"

/* Folding is spread over batches, so that it does not hold up other writes. */
enum { UNITS_PER_BATCH = 200 };

static bool fold_units(struct database *db, struct sql_values arguments)
{
    int64_t last = values_integer(arguments, "last_unit");
    int64_t lot = values_integer(arguments, "lot");
    struct cutoffs cutoffs = {
        .states = values_integer(arguments, "states"),
        .counters = values_integer(arguments, "counters"),
    };

    for (int64_t unit = values_integer(arguments, "first_unit"); unit <= last; unit++)
        if (!history_fold(db, unit, cutoffs, lot))
            return false;
    return true;
}

/* An age of 0 means that the rows are kept for ever. */
static int64_t cutoff_for(int64_t age, int64_t now)
{
    return age ? MAX(now - age, 0) / DAY * DAY : NEVER;
}

/* All units must be folded with the same cut-offs and the same imports. Otherwise the end of the
 * round would delete rows that have no summary. */
static void restart_if_outdated(struct retention *retention,
                                const struct retention_settings *settings, int64_t now,
                                const struct batch *batch)
{
    if (retention->day != now / DAY || retention->settings.transitions != settings->transitions ||
        retention->settings.counters != settings->counters)
        *retention = (struct retention){ .day = now / DAY, .settings = *settings };
    if (batch->stage)
        retention->units_folded = 0;
}

static void record_fold(struct batch *batch, struct cutoffs cutoffs, int64_t now)
{
    chain_add(batch, &(struct chain_event){
                         .time = now,
                         .type = EVENT_FOLD,
                         .resource = FOLD_RESOURCE,
                         .text = timestamp_date(MAX(cutoffs.states, cutoffs.counters)).text,
                     });
}

static void expire(struct batch *batch, struct cutoffs cutoffs, int64_t now)
{
    if (cutoffs.states) {
        seals_expire(batch, now, SEALED_TRANSITIONS, cutoffs.states);
        seals_expire(batch, now, SEALED_SILENCES, cutoffs.states);
        seals_expire(batch, now, SEALED_STATES, cutoffs.states);
    }
    if (cutoffs.counters)
        seals_expire(batch, now, SEALED_COUNTERS, cutoffs.counters);
}

bool retention_advance(struct retention *retention, const struct retention_settings *settings,
                       int64_t n_units, struct lots *lots, int64_t confirmed, int64_t now,
                       struct batch *batch)
{
    struct cutoffs cutoffs = {
        .states = cutoff_for(settings->transitions, confirmed),
        .counters = cutoff_for(settings->counters, confirmed),
    };

    restart_if_outdated(retention, settings, confirmed, batch);
    if (retention->finished || (!cutoffs.states && !cutoffs.counters))
        return false;
    if (retention->units_folded == 0)
        record_fold(batch, cutoffs, now);

    int64_t last = MIN(retention->units_folded + UNITS_PER_BATCH, n_units);

    log_debug(DEBUG_STORE, "retention folds the old rows of units %lld to %lld",
              (long long)retention->units_folded + 1, (long long)last);
    batch_add_task(batch, fold_units,
                   VALUES(INTEGER("first_unit", retention->units_folded + 1),
                          INTEGER("last_unit", last), INTEGER("states", cutoffs.states),
                          INTEGER("counters", cutoffs.counters), INTEGER("lot", lots->open)));
    retention->units_folded = last;
    if (last < n_units)
        return true;

    /* Seal the summaries before deleting the rows that they replace. */
    lots_close(lots, now, batch);
    expire(batch, cutoffs, now);
    retention->finished = true;
    return false;
}
