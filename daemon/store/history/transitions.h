/* transitions.h: reads one unit's polled changes of state. The table's key starts with the week, so
 * these functions visit each week that has rows, and look the unit up in it. */
#ifndef TRANSITIONS_H
#define TRANSITIONS_H
#include "base/units.h"
#include "model/ledger.h"
#include "store/database.h"

#define WEEK (7 * DAY)

struct state_change {
    int64_t time; /* NEVER if there is no such change. */
    enum state state;
};

typedef VEC(struct state_change) state_change_list;

/* The unit's last transition before a time. With `known_only`, transitions to STATE_UNKNOWN are
 * skipped. */
struct state_change transitions_last(struct database *db, int64_t unit, int64_t before,
                                     bool known_only, bool *ok);

/* Appends the unit's transitions in [from, to) to the list, oldest first. */
void transitions_read(struct database *db, int64_t unit, int64_t from, int64_t to,
                      state_change_list *out, bool *ok);

#endif
