/* walk.h: fills a walk table from one agent. Several columns are walked side by side, in as few
 * requests as the agent allows. */
#ifndef WALK_H
#define WALK_H
#include "snmp/peer.h"

/* The size of request that an agent has been found to handle. The caller keeps this from one walk
 * to the next, and zeroes it for a new agent. */
struct bulk_limits {
    size_t max_varbinds;    /* How many varbinds one request may ask to have returned. */
    size_t max_repetitions; /* The largest max-repetitions. At 1, GetNext replaces GetBulk. */
    unsigned good_walks;    /* How many walks have run to their end since the limits changed. */
    bool unreachable;       /* The last walk got no reply at all. */
};

struct walk;

struct walk_result {
    bool answered;     /* At least one reply came. */
    bool aborted;      /* A request failed, and the rest of the walk was given up. */
    const char *error; /* "cause; remedy" for the first error, or NULL if there was none. */
};

/* Called once, when the walk is over. The walk and the result are freed when it returns. */
typedef void walk_done(void *context, const struct walk_result *result);

/* Starts a walk of the table's requested columns, of which there must be at least one. The peer,
 * the table and the limits must outlive the walk. walk_table_finish() is called before `done`. */
struct walk *walk_start(struct peer *peer, struct walk_table *table,
                        struct bulk_limits *bulk_limits, walk_done *done, void *context);

/* Frees a walk that is not over, without calling its callback. The caller must also free the peer,
 * which still refers to the walk. Accepts NULL. */
void walk_abandon(struct walk *walk);

#endif
