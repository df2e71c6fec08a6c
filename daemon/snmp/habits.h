/* habits.h: what walks have learned about one agent, and keep for the next walk. */
#ifndef HABITS_H
#define HABITS_H
#include "base/vec.h"
#include "snmp/pace.h"
#include "text/oid.h"

enum {
    MAX_VARBINDS = 50
}; /* A reply with this many varbinds usually fits in one Ethernet frame. */

/* The size of a request, or a limit on that size. */
struct bulk_size {
    uint8_t varbinds;    /* How many varbinds the request asks to have returned. */
    uint8_t repetitions; /* Its max-repetitions. At 1, GetNext replaces GetBulk. */
};

/* A column that the agent lacks, and for which it drops the whole request. */
struct dropped_name {
    uint64_t hash;    /* Of the column's OID, which a reload may free. */
    int64_t retry_at; /* Monotonic. */
    int64_t wait;     /* The time from the last try to retry_at. */
};

/* Zero it for a new agent, and release it with habits_free(). */
struct habits {
    struct pace pace;

    struct bulk_size limit;    /* What the agent is believed to handle. */
    struct bulk_size answered; /* The most that it has answered. */
    uint8_t strikes;           /* Counts towards halving the limit; see walk_faults.c. */
    uint8_t struck_varbinds;   /* An answer to a request of this size clears the strikes. */
    uint8_t good_walks;        /* How many walks have run to their end since the limit changed. */

    bool unreachable;  /* The last walk got no reply at all. */
    bool lossy;        /* Some requests have been lost by accident. */
    bool unordered;    /* GetNext also returns rows out of order, so GetBulk may do so. */
    bool empty_values; /* GetNext also returns rows without a value, so GetBulk may do so. */
    int64_t heard_at;  /* The monotonic time of the last reply, or 0. */

    VEC(uint32_t) sign_of_life; /* A name that the agent answers, if it does not answer sysDescr. */
    unsigned sign_of_life_turn; /* Selects the next column to try as that name. */
    VEC(struct dropped_name) dropped;
};

void habits_free(struct habits *habits);

/* Saves the limit that a walk has ended with. From time to time the limit is raised again, because
 * what looked like a limit of the agent may have been a passing failure. Returns true if it was. */
bool habits_save_limit(struct habits *habits, struct bulk_size limit);

/* Returns the record of a column that the agent drops, or NULL. */
const struct dropped_name *habits_find_dropped(const struct habits *habits, struct oid column);

/* Records that the agent drops a column. Each call for one column puts its retry further off. */
void habits_add_dropped(struct habits *habits, struct oid column, int64_t now);

/* Records that the agent has answered for a column. */
void habits_remove_dropped(struct habits *habits, struct oid column);

/* Returns true, and has the column tried again in the next walk, if it was dropped only once. */
bool habits_doubt_dropped(struct habits *habits, struct oid column);

/* Has every dropped column tried again, since a restart may have brought new firmware. */
void habits_retry_dropped(struct habits *habits);

/* Returns a hash of the arcs. */
uint64_t habits_hash(struct oid oid);

#endif
