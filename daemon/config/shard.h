/* shard.h: which of several pollers an agent belongs to. */
#ifndef SHARD_H
#define SHARD_H
#include <stdbool.h>

enum { MOST_SHARDS = 10000 };

struct shard {
    int index, count; /* a count of 0 holds every agent */
};

/* The answer for a name must never change: pollers of different releases share an inventory. */
bool shard_holds(struct shard shard, const char *agent);

/* Reads "INDEX/COUNT". */
bool shard_parse(const char *text, struct shard *shard);

#endif
