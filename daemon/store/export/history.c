/* Exports each unit's past as the figures take it: no time twice, and in an import's columns. */
#include <math.h>
#include <string.h>

#include "base/units.h"
#include "model/acceleration.h"
#include "store/export/exporter.h"
#include "store/history/history.h"
#include "store/history/series.h"
#include "text/number.h"
#include "text/timestamp.h"
#include "text/words.h"

#define IDENTITY "serial", "kind", "model", "installed"
#define STRETCH (64 * DAY) /* so much of a unit's past is held at a time */

/* The time asked for, as far as the unit belonged to this position. */
static struct interval stay_of(const struct exporter *e, sqlite3_stmt *unit)
{
    int64_t until = sqlite3_column_int64(unit, UNIT_UNTIL);

    return (struct interval){ MAX(e->export->window.start, sqlite3_column_int64(unit, UNIT_SINCE)),
                              MIN(e->export->window.end, until ? until : FOREVER) };
}

/* The part of that in which it can have any history. */
static struct interval window_of(const struct exporter *e, sqlite3_stmt *unit)
{
    struct interval stay = stay_of(e, unit);

    return (struct interval){ MAX(stay.start, sqlite3_column_int64(unit, UNIT_FIRST)),
                              MIN(stay.end, sqlite3_column_int64(unit, UNIT_LAST) + 1) };
}

static void add_identity(struct exporter *e, sqlite3_stmt *unit)
{
    for (int column = UNIT_SERIAL; column <= UNIT_MODEL; column++)
        records_text(&e->out, database_text(unit, column));
    records_time(&e->out, sqlite3_column_int64(unit, UNIT_INSTALLED));
}

struct teller {
    struct exporter *e;
    sqlite3_stmt *unit;
    enum state state, last_known; /* as told so far */
    int64_t lapses;               /* when that state ends, unless another follows at once */
    bool fleeting;                /* it was known only for an instant */
    int64_t owed;       /* when it was last on in a folded day: a rest that comes next is a cycle */
    struct span source; /* the counter span that is being gathered, and the part so far: */
    struct interval gathered;
    struct ledger sum;
};

static void write_state_row(struct teller *t, int64_t time, const char *state,
                            const struct ledger *sum)
{
    struct records *out = &t->e->out;

    records_time(out, time);
    records_text(out, database_text(t->unit, UNIT_DEVICE));
    records_text(out, state);
    records_number(out, sum ? (double)ledger_observed(sum) / SECOND : NAN);
    records_number(out, sum ? (double)(sum->sleep + sum->off) / SECOND : NAN);
    records_number(out, sum && sum->counted ? (double)sum->cycles : NAN);
    add_identity(t->e, t->unit);
}

static void lapse_before(struct teller *t, int64_t time)
{
    if (t->state != STATE_UNKNOWN && t->lapses < time) {
        write_state_row(t, t->lapses, state_names[STATE_UNKNOWN], NULL);
        t->state = STATE_UNKNOWN;
    }
}

/* A state that is known only for an instant matters if it makes a cycle, and
 * lasts a millisecond. */
static void tell_state(void *context, const struct piece *piece)
{
    struct teller *t = context;

    if (piece->state == STATE_UNKNOWN || (piece->instant && piece->state == t->last_known))
        return;
    if (t->owed && piece->state != STATE_ON) {
        write_state_row(t, t->owed, state_names[STATE_ON], NULL);
        t->state = STATE_ON;
        t->lapses = t->owed + 1;
    }
    t->owed = NEVER;
    lapse_before(t, piece->start);
    if (piece->state != t->state)
        write_state_row(t, piece->start, state_names[piece->state], NULL);
    t->state = t->last_known = piece->state;
    t->lapses = piece->instant ? piece->start + 1 : piece->end;
    t->fleeting = piece->instant;
}

static void flush_counter(struct teller *t)
{
    if (t->gathered.end)
        write_state_row(t, t->gathered.start, NULL, &t->sum);
    t->gathered.end = NEVER;
}

static void tell_counter(void *context, const struct piece *piece)
{
    struct teller *t = context;

    if (!piece->counter)
        return;
    if (piece->start != t->gathered.end || piece->counter->start != t->source.start ||
        piece->counter->end != t->source.end || !piece->sum.counted != !t->sum.counted) {
        flush_counter(t);
        t->source = *piece->counter;
        t->gathered.start = piece->start;
        t->sum = (struct ledger){ 0 };
    }
    t->gathered.end = piece->end;
    t->sum = ledger_plus(t->sum, piece->sum);
}

/* A folded day is a counter row. Its cycles are given even if they were only seen by polls. */
static void tell_days(struct teller *t, const struct subject *subject, struct interval window)
{
    struct ledger days[STRETCH / DAY];

    for (int64_t from = window.start; from < window.end && t->e->ok; from += STRETCH) {
        memset(days, 0, sizeof days);
        t->e->ok =
            history_sum(&t->e->db, subject,
                        (struct interval){ from, MIN(from + STRETCH, window.end) }, DAY, days);
        for (struct ledger *day = days; day < days + COUNT(days); day++) {
            day->on += day->cycles && !ledger_observed(day);
            day->counted = 1;
            if (ledger_observed(day))
                write_state_row(t, from + (day - days) * DAY, NULL, day);
        }
    }
}

/* A day belongs to the position that the unit had when it began. */
static struct interval whole_days(const struct exporter *e, sqlite3_stmt *unit)
{
    struct interval window = window_of(e, unit);
    int64_t since = sqlite3_column_int64(unit, UNIT_SINCE);

    return (struct interval){ MAX(window.start, since + DAY - 1) / DAY * DAY,
                              window.start < window.end ? (window.end + DAY - 1) / DAY * DAY : 0 };
}

static void tell_unit(struct teller *t)
{
    struct exporter *e = t->e;
    struct interval window = window_of(e, t->unit);
    struct span open;
    struct subject subject =
        history_subject(&e->db, sqlite3_column_int64(t->unit, UNIT_ID), &open, &e->ok);
    struct interval days = whole_days(e, t->unit);
    struct timeline fold = { 0 };

    e->ok &= history_read(&e->db, &subject, 0, 0, &fold);
    tell_days(t, &subject, (struct interval){ days.start, MIN(days.end, fold.origin) });
    if (window.start < fold.origin && fold.origin < window.end && fold.last_known == STATE_ON) {
        t->owed = fold.origin - 1;
        window.start = fold.origin;
    }
    timeline_free(&fold);
    for (int64_t from = window.start; from < window.end && e->ok; from += STRETCH) {
        struct timeline timeline = { 0 };
        int64_t to = MIN(from + STRETCH, window.end);

        e->ok = history_read(&e->db, &subject, from, to, &timeline);
        timeline_walk(&timeline, from, to, 0, tell_state, t);
        timeline.spans[SOURCE_POLLED_STATE].n = timeline.spans[SOURCE_IMPORTED_STATE].n = 0;
        timeline_walk(&timeline, from, to, 0, tell_counter, t);
        timeline_free(&timeline);
    }
    flush_counter(t);
    if (!t->fleeting)
        lapse_before(t, FOREVER);
}

void exporter_states(struct exporter *e)
{
    sqlite3_stmt *unit = exporter_units(e);

    exporter_begin(e,
                   WORDS("time", "device", "state", "duration", "sleep_time", "cycles", IDENTITY));
    while (e->ok && database_row(unit, &e->ok))
        tell_unit(&(struct teller){ .e = e, .unit = unit });
}

/* A day that was polled is one reading: its mean. */
void exporter_readings(struct exporter *e)
{
    sqlite3_stmt *unit = exporter_units(e);

    exporter_begin(
        e, WORDS("time", "device", "laser", "current", "temperature", "output_power", IDENTITY));
    while (e->ok && database_row(unit, &e->ok)) {
        struct interval window = window_of(e, unit);
        sqlite3_stmt *row = database_query(
            &e->db,
            "WITH RECURSIVE days (day) AS (SELECT max(?2 / 86400000, min(day)) FROM daily_readings "
            "UNION ALL SELECT day + 1 FROM days WHERE day < ?3 / 86400000) "
            "SELECT * FROM (SELECT 86400000 * r.day + 1000 * CAST(3600 * hour_sum / readings AS "
            "INTEGER) AS time, laser, current_sum / readings, "
            "    temperature_sum / temperatures, power_sum / powers, 1 FROM days CROSS JOIN "
            "daily_readings r ON r.day = days.day AND unit = ?1 "
            "  UNION ALL SELECT time, laser, current, temperature, power, 0 FROM imported_readings "
            "i WHERE unit = ?1 AND NOT EXISTS "
            "    (SELECT 1 FROM daily_readings WHERE day = time / 86400000 AND unit = ?1 AND laser "
            "= i.laser)) "
            "WHERE time >= ?4 AND time < ?5 ORDER BY laser, time",
            DATA(INTEGER(sqlite3_column_int64(unit, UNIT_ID)), INTEGER(window.start),
                 INTEGER(window.end), INTEGER(stay_of(e, unit).start),
                 INTEGER(stay_of(e, unit).end)));

        while (database_row(row, &e->ok)) {
            bool polled = sqlite3_column_int(row, 5);

            records_time(&e->out,
                         MAX(sqlite3_column_int64(row, 0), sqlite3_column_int64(unit, UNIT_FIRST)));
            records_text(&e->out, database_text(unit, UNIT_DEVICE));
            records_text(&e->out, database_text(row, 1));
            for (int column = 2; column <= 4; column++)
                records_number(&e->out, polled ? number_round(database_real(row, column), 7)
                                               : database_real(row, column));
            add_identity(e, unit);
        }
    }
}

static void write_day(struct exporter *e, sqlite3_stmt *unit, int64_t day, const struct ledger *sum,
                      double current)
{
    struct ageing_params params = { .af_sleep = database_real(unit, UNIT_AF_SLEEP),
                                    .chi = database_real(unit, UNIT_CHI) };
    double tau = ledger_tau_sleep(sum), f_tr = ledger_f_tr(sum);

    params.af_sleep = isnan(params.af_sleep) ? DEFAULT_AF_SLEEP : params.af_sleep;
    params.chi = isnan(params.chi) ? DEFAULT_CHI : params.chi;
    records_text(&e->out, timestamp_date(day * DAY).text);
    records_text(&e->out, database_text(unit, UNIT_DEVICE));
    records_text(&e->out, database_text(unit, UNIT_SERIAL));
    records_number(&e->out, in_hours(ledger_observed(sum)));
    records_number(&e->out, in_hours(sum->sleep));
    records_number(&e->out, in_hours(sum->off));
    records_number(&e->out, (double)sum->cycles);
    records_number(&e->out, tau);
    records_number(&e->out, f_tr);
    records_number(&e->out, acceleration_factor(&params, tau, f_tr));
    records_number(&e->out, number_round(current, 7));
}

/* Of the laser that draws the most. */
static void find_currents(struct exporter *e, int64_t unit, int64_t first, int64_t n,
                          double *currents)
{
    sqlite3_stmt *laser =
        database_query(&e->db, "SELECT name FROM lasers WHERE unit = ?", DATA(INTEGER(unit)));
    sample_list samples = { 0 };

    for (int64_t i = 0; i < n; i++)
        currents[i] = NAN;
    while (database_row(laser, &e->ok)) {
        e->ok &= series_read_from(&e->db, unit, database_text(laser, 0), first * DAY,
                                  (first + n - 1) * DAY, &samples);
        VEC_EACH (sample, samples) {
            int64_t at = (int64_t)(sample->hours / 24) - first;

            if (at >= 0 && at < n)
                currents[at] = fmax(currents[at], sample->current);
        }
    }
    VEC_FREE(samples);
}

static void write_days(struct exporter *e, sqlite3_stmt *unit, int64_t first, int64_t n)
{
    struct ledger *sums = xcalloc((size_t)n, sizeof *sums);
    double *currents = xcalloc((size_t)n, sizeof *currents);
    struct span open;
    struct subject subject =
        history_subject(&e->db, sqlite3_column_int64(unit, UNIT_ID), &open, &e->ok);

    for (int64_t at = 0; at < n && e->ok; at += STRETCH / DAY)
        e->ok = history_sum(
            &e->db, &subject,
            (struct interval){ (first + at) * DAY, (first + MIN(at + STRETCH / DAY, n)) * DAY },
            DAY, sums + at);
    find_currents(e, subject.unit, first, n, currents);
    for (int64_t i = 0; i < n; i++)
        if (ledger_observed(&sums[i]) || sums[i].cycles || !isnan(currents[i]))
            write_day(e, unit, first + i, &sums[i], currents[i]);
    free(sums);
    free(currents);
}

void exporter_daily(struct exporter *e)
{
    sqlite3_stmt *unit = exporter_units(e);

    exporter_begin(e, WORDS("date", "device", "serial", "observed_hours", "sleep_hours",
                            "off_hours", "cycles", "tau_sleep", "f_tr", "af", "current"));
    while (e->ok && database_row(unit, &e->ok)) {
        struct interval days = whole_days(e, unit);
        int64_t first = days.start / DAY, n = days.end / DAY - first;

        if (n > 0 && first >= 0 && n < 200 * YEAR / DAY)
            write_days(e, unit, first, n);
    }
}
