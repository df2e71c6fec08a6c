/* walk.h: fills a sheet from one agent, several columns abreast, in as few requests
 * as it allows. */
#ifndef WALK_H
#define WALK_H
#include "snmp/peer.h"

/* What an agent has been found to cope with. It lasts from walk to walk; zeroed means untried. */
struct bulk_limits {
    size_t values, repetitions; /* in one request */
    unsigned good_walks;        /* since it last changed */
    bool silent;                /* the last walk got no answer at all */
};

struct walk;

struct walk_result {
    bool answered;     /* at least one reply came */
    bool broke_off;    /* and then no more did */
    const char *error; /* "cause; remedy", if any column is not whole */
};

/* The walk is over when this is called, and is freed afterwards. */
typedef void walk_done(void *context, const struct walk_result *result);

/* The sheet must have a column to ask for. It is finished before `done` is called. */
struct walk *walk_start(struct peer *peer, struct walk_table *table,
                        struct bulk_limits *bulk_limits, walk_done *done, void *context);

/* Drops a walk that is not over. Its peer must be freed too. */
void walk_abandon(struct walk *walk);

#endif
