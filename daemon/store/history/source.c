#include "store/history/source.h"

#include "base/units.h"
#include "store/history/history.h"
#include "store/history/imported.h"

/* Returns the time up to which the unit's last stored state holds. */
static int64_t last_state_holds_until(struct database *db, const struct history_query *query,
                                      bool *ok)
{
    if (!query->agent)
        return FOREVER;

    int64_t stored =
        database_integer(database_query(db, "SELECT heard_until FROM agents WHERE id = :agent",
                                        VALUES(INTEGER("agent", query->agent))),
                         0, ok);

    /* A silence that has just ended may not be stored yet. The last state would then seem to hold
     * throughout the silence, so the sum stops where the stored history does. */
    return stored < query->heard.start ? stored : query->heard.end;
}

/* The queries share a transaction, so that they see one snapshot. */
static bool sum_history(void *db, const struct history_query *query, struct ledger *sums)
{
    bool ok = true;
    bool committed = true;

    database_run(database_query(db, "BEGIN", NO_VALUES), &ok);

    struct history_unit unit = {
        .key = query->unit,
        .heard_until = last_state_holds_until(db, query, &ok),
        .latest = query->unsaved_spans,
        .n_latest = query->unsaved_span_count,
        .last_known = query->last_known,
    };

    ok = ok && history_sum(db, &unit, query->window, query->step, sums);
    database_run(database_query(db, "COMMIT", NO_VALUES), &committed);
    return ok;
}

static bool imported_currents(void *db, int64_t unit, const char *laser, current_taker *take,
                              void *taker)
{
    struct imported_reader reader;
    struct imported_reading reading;

    imported_begin(&reader, db, unit, laser);
    while (imported_next(&reader, &reading))
        take(taker, reading.current);
    return imported_end(&reader);
}

struct history_source history_source_on(struct database *db)
{
    return (struct history_source){ .sum = sum_history,
                                    .imported_currents = imported_currents,
                                    .context = db };
}
