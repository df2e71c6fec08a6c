/* clock_record.h: what the history knows about its own clock: when it began, how far it reaches,
 * and where time jumped forward. All times are in milliseconds.
 *
 * A jump is either downtime or a system clock that is wrong, and nothing tells the two apart. Dates
 * therefore follow a jump at once, but the jump is unconfirmed until it has lasted, or until an
 * operator has accepted it. */
#ifndef CLOCK_RECORD_H
#define CLOCK_RECORD_H
#include <stdbool.h>

#include "base/units.h"
#include "base/vec.h"

/* A smaller gap is no jump, and a system clock that is behind by less is caught up by slewing. */
#define CLOCK_TOLERANCE (5 * MINUTE)

/* A larger jump is too long for ordinary downtime. */
#define LARGE_JUMP (30 * DAY)

/* The first release was made on 2026-12-21. A system clock that is earlier is not trusted over the
 * history. One that is before 2025 has been reset, and is wrong whatever the history says. */
#define FIRST_RELEASE_TIME (20808 * DAY)
#define EARLIEST_PLAUSIBLE_TIME (20089 * DAY)

struct clock_jump {
    int64_t from, to;
    bool accepted;
};

/* One shift by which a correction moved the history back, although no operator had vouched for the
 * system clock. If that clock was slow, the times from `since` on are `amount` too early. */
struct clock_setback {
    int64_t since, amount;
    int64_t corrected_at; /* When the correction was made, by the history's present dates. */
    bool is_first;        /* This is the first shift of its correction. */
};

/* A zeroed record belongs to a new history. */
struct clock_record {
    int64_t began, latest;
    VEC(struct clock_jump) jumps;       /* Oldest first. */
    VEC(struct clock_setback) setbacks; /* Oldest first. */
};

void clock_record_free(struct clock_record *record);

/* Continues the history at `now`, as a start does. Returns true if that adds a jump. */
bool clock_record_resume(struct clock_record *record, int64_t now);

/* Returns the running time since `time`, which is the time that has passed outside of jumps. */
int64_t clock_record_running_time(const struct clock_record *record, int64_t time);

/* The sum of the jumps that are not confirmed. All members are 0 if there are none. */
struct unconfirmed_jumps {
    int64_t total;
    int64_t from, to;  /* From the start of the first to the end of the last. */
    int64_t remaining; /* The running time after which they will all have lasted. */
};

/* A jump has lasted after a running time as long as itself, or after a day if that is less. */
struct unconfirmed_jumps clock_record_unconfirmed(const struct clock_record *record);

/* Confirms the jumps that have not lasted yet. They are then never taken back unasked. */
void clock_record_accept(struct clock_record *record);

#endif
