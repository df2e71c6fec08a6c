/* ledger.h: how a unit spent the time in which it was observed. Durations are milliseconds.
 * Unknown time is what remains of the elapsed time, so it is not kept. */
#ifndef LEDGER_H
#define LEDGER_H
#include <stdbool.h>
#include <stdint.h>

/* The numbers are stored. */
enum state { STATE_UNKNOWN, STATE_ON, STATE_SLEEP, STATE_OFF, STATES };

extern const char *const state_names[STATES + 1];

struct ledger {
    int64_t on, sleep, off;
    int64_t cycles;
    int64_t counted; /* the part of the observed time in which the device counted its own cycles */
};

void ledger_spend(struct ledger *ledger, enum state state, int64_t duration);

/* Notes that the unit is now in `state`. A cycle is an entry from on into sleep or off, however
 * long the unknown gap between them, so *last_known remembers the state before a gap. */
bool ledger_is_cycle(enum state *last_known, enum state state);

struct ledger ledger_plus(struct ledger a, struct ledger b);
struct ledger ledger_minus(struct ledger a, struct ledger b);

int64_t ledger_observed(const struct ledger *ledger);

/* Both are NAN until some time is observed. */
double ledger_tau_sleep(const struct ledger *ledger);
double ledger_f_tr(const struct ledger *ledger); /* cycles an hour */

/* False where cycles were sampled, which misses sleeps shorter than the poll interval. */
bool ledger_cycles_exact(const struct ledger *ledger);

#endif
