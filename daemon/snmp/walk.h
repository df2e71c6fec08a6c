/* walk.h: fills a walk table from one agent. Several columns are walked side by side, in as few
 * requests as the agent allows. */
#ifndef WALK_H
#define WALK_H
#include "snmp/habits.h"
#include "snmp/peer.h"

struct walk;

struct walk_result {
    bool answered;          /* At least one reply came. */
    bool aborted;           /* A request failed, and the rest of the walk was given up. */
    unsigned dropped_tiers; /* The tiers of the columns that count as absent for lack of a reply. */
    const char *error;      /* "cause; remedy" for the first error, or NULL if there was none. */
};

/* Called once, when the walk is over. The walk and the result are freed when it returns. */
typedef void walk_done(void *context, const struct walk_result *result);

/* Takes a finished copy of the walk's table, in which the measurements count as not requested. The
 * copy is freed when the call returns. The walk goes on, and must not be abandoned in the call. */
typedef void walk_preview(void *context, struct walk_table *table);

/* Starts a walk of the table's requested columns, of which there must be at least one. The peer,
 * the table and the habits must outlive the walk. walk_table_finish() is called before `done`. */
struct walk *walk_start(struct peer *peer, struct walk_table *table, struct habits *habits,
                        walk_done *done, void *context);

/* Asks for one call of `preview` if the states and identities have been read, and the agent is so
 * slow that the measurements will take much longer. */
void walk_request_preview(struct walk *walk, walk_preview *preview);

/* Frees a walk that is not over, without calling its callback. The caller must also free the peer,
 * which still refers to the walk. Accepts NULL. */
void walk_abandon(struct walk *walk);

#endif
