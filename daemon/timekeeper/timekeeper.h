/* timekeeper.h: watches the system clock against the stored history. It records jumps, tells the
 * fleet how much time is unconfirmed, and keeps the `clock` alarm. docs/clock.md has the rules.
 *
 * The history's time changes by more than slewing only at a start. So if a running daemon must
 * follow the system clock, the timekeeper asks for all parts to be closed and started again. */
#ifndef TIMEKEEPER_H
#define TIMEKEEPER_H
#include "base/buf.h"
#include "model/clock_verdict.h"

struct alarms;
struct store;
struct timekeeper;

/* Starts the clock of clock_now for a store that has just been opened. `accepted_by` is what the
 * store was opened with. */
struct timekeeper *timekeeper_new(struct alarms *alarms, struct store *store,
                                  const char *accepted_by);

/* Close the store first. */
void timekeeper_free(struct timekeeper *keeper);

/* Call this every second. Returns true if the daemon should start again in place. */
bool timekeeper_tick(struct timekeeper *keeper);

/* Returns the operator whose word on the system clock awaits the next start, or NULL. */
const char *timekeeper_accepted_by(const struct timekeeper *keeper);

/* Takes an operator's word that the system clock is right. Jumps are confirmed at once. If the two
 * clocks disagree, a later tick asks for a new start. Returns false, and changes nothing, if the
 * system time cannot be right. */
bool timekeeper_accept(struct timekeeper *keeper, const char *actor);

/* Returns true if clock_now may be far from the true time. The `clock` alarm then stands, or soon
 * will. */
bool timekeeper_in_doubt(struct timekeeper *keeper);

struct clock_status {
    enum clock_state state;
    int64_t system, now;
    struct unconfirmed_jumps jumps;
    int64_t loss;    /* How much running time accepting the system clock would take out. */
    bool correcting; /* The daemon is about to follow the system clock. */
};

struct clock_status timekeeper_status(struct timekeeper *keeper);

/* Appends what is wrong, and what to do about it. */
void timekeeper_explain(const struct clock_status *status, struct buf *text);

#endif
