/* Recomputes each unit's ledger from its history, and compares it with the table `units`. */
#include "base/units.h"
#include "store/audit/verifier.h"
#include "store/columns.h"
#include "store/history/history.h"

/* The unit whose row is being checked. */
struct unit_check {
    struct verifier *v;
    struct statement *row;
    struct history_unit unit;
};

/* Sums the unit's history before a time. */
static struct ledger history_before(const struct unit_check *check, int64_t end)
{
    struct verifier *v = check->v;
    struct ledger sum = { 0 };

    v->ok = v->ok && history_sum(&v->db, &check->unit, (struct interval){ 0, end }, 0, &sum);
    return sum;
}

/* The history ends a removed unit's last state a millisecond after its agent was last heard. So the
 * times may differ by a millisecond for each time that the unit was taken out. */
static bool agree(const struct unit_check *check, const struct ledger *a, const struct ledger *b)
{
    int64_t difference = llabs(a->on - b->on) + llabs(a->sleep - b->sleep) + llabs(a->off - b->off);

    return difference <= column_integer(check->row, "removals") && a->cycles == b->cycles;
}

static double in_seconds(int64_t duration)
{
    return (double)duration / SECOND;
}

static void check_ledger(const struct unit_check *check)
{
    struct statement *row = check->row;
    struct ledger stored = column_ledger(row);
    struct ledger sum = history_before(check, FOREVER / 2);

    ledger_spend(&stored, column_state(row, "state"), column_integer(row, "time_since_update"));
    if (!check->v->ok || agree(check, &stored, &sum))
        return;
    verify_add_finding(
        check->v->report,
        "the ledger of unit %lld (device %s, serial %s) has %.3f s on, %.3f s asleep, "
        "%.3f s off and %lld cycles, but its history gives %.3f, %.3f, %.3f and %lld",
        (long long)check->unit.key, verifier_text(row, "device"), verifier_text(row, "serial"),
        in_seconds(stored.on), in_seconds(stored.sleep), in_seconds(stored.off),
        (long long)stored.cycles, in_seconds(sum.on), in_seconds(sum.sleep), in_seconds(sum.off),
        (long long)sum.cycles);
}

/* Exports start at first_seen, so a later value would hide history from them. */
static void check_first_seen(const struct unit_check *check)
{
    int64_t midnight = column_integer(check->row, "first_seen") / DAY * DAY;
    struct ledger before = history_before(check, midnight);

    if (check->v->ok && ledger_observed(&before))
        verify_add_finding(check->v->report, "unit %lld has history from before it was first seen",
                           (long long)check->unit.key);
}

/* The recent figures are the ledger less its expired part. */
static void check_expired(const struct unit_check *check)
{
    int64_t until = column_integer(check->row, "expired_until");

    /* Within folded days the history gives only an even share, so it cannot confirm the figure. */
    if (until && until < column_integer(check->row, "folded_until"))
        return;

    struct ledger stored = column_expired_ledger(check->row);
    struct ledger sum = history_before(check, until);

    if (check->v->ok && !agree(check, &stored, &sum))
        verify_add_finding(check->v->report, "the recent figures of unit %lld were altered",
                           (long long)check->unit.key);
}

static void check_unit(struct verifier *v, struct statement *row)
{
    struct span open_span;
    struct unit_check check = {
        .v = v,
        .row = row,
        .unit = history_stored_unit(&v->db, column_integer(row, "id"), &open_span, &v->ok),
    };

    bool pending = column_integer(row, "pending");

    if (!pending)
        check_ledger(&check);
    check_first_seen(&check);
    if (!pending)
        check_expired(&check);
}

void verify_ledgers(struct verifier *v)
{
    /* A ledger is pending while it waits to be rebuilt after an import, or while imported history
     * reaches beyond the polls. */
    static const char sql[] =
        "SELECT stale OR (recheck_at IS NOT NULL AND a.id IS NOT NULL) AS pending,"
        "  u.id AS id, ifnull(d.name, 'none') AS device, ifnull(serial, 'none') AS serial,"
        "  on_time, sleep_time, off_time, cycles, counted_time,"
        "  state, ifnull(heard_total - mark, 0) AS time_since_update,"
        "  (SELECT count(finish) FROM placements WHERE unit = u.id) AS removals,"
        "  first_seen, expired_until,"
        "  (SELECT until FROM folds WHERE unit = u.id) AS folded_until,"
        "  expired_on, expired_sleep, expired_off, expired_cycles, expired_counted "
        "FROM units u "
        "LEFT JOIN devices d ON d.id = u.device "
        "LEFT JOIN agents a ON a.id = d.agent "
        "ORDER BY u.id";
    struct statement *row = v->ok ? database_query(&v->db, sql, NO_VALUES) : NULL;
    int64_t checked = 0;
    int64_t pending = 0;

    while (v->ok && database_row(row, &v->ok)) {
        check_unit(v, row);
        if (column_integer(row, "pending"))
            pending++;
        else
            checked++;
    }
    if (pending)
        verify_add_unchecked(v->report,
                             "whether %lld of the ledgers agree with their history, because the "
                             "daemon has yet to bring them up to date with it",
                             (long long)pending);
    verifier_count(v, "ledgers", checked);
    verifier_count(v, "ledgers_pending", pending);
}
