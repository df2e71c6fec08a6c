/* accounting.h: keeps a unit's ledger, and journals the history from which it can be recomputed. */
#ifndef ACCOUNTING_H
#define ACCOUNTING_H
#include "fleet/fleet.h"

/* The unit's whole ledger, up to when its agent was last heard. */
struct ledger books_ledger(const struct unit *unit);

void books_set_state(struct fleet *fleet, struct unit *unit, enum state state, int64_t now);

/* False while the journal holds some of the unit's history. */
bool books_are_stored(const struct fleet *fleet, const struct unit *unit);

/* Replaces the ledger with one that was recomputed from all of that history. */
void books_restate(struct fleet *fleet, struct unit *unit, struct ledger ledger);

/* Takes a reading of the unit's own counters. Since the last one they replace what was sampled,
 * unless they were reset or part of that time is unknown. */
void books_count(struct fleet *fleet, struct unit *unit, const struct observation *observation,
                 int64_t now);

#endif
