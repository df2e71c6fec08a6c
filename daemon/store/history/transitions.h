/* transitions.h: one unit's changes of state, in a table that is in order of week. */
#ifndef TRANSITIONS_H
#define TRANSITIONS_H
#include "base/units.h"
#include "model/ledger.h"
#include "store/database.h"

#define WEEK (7 * DAY)

struct change {
    int64_t time; /* NEVER if there is none */
    enum state state;
};

typedef VEC(struct change) change_list;

/* The last one before a time; if `known`, the last one to a state that is known. */
struct change transitions_last(struct database *db, int64_t unit, int64_t before, bool known,
                               bool *ok);

/* Adds those in [from, to), in order. */
void transitions_read(struct database *db, int64_t unit, int64_t from, int64_t to, change_list *out,
                      bool *ok);

/* A stored state. One that is out of range is unknown. */
enum state transitions_state(sqlite3_stmt *row, int column);

#endif
