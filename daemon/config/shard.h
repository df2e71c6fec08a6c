/* shard.h: divides the agents among several pollers, by a hash of each agent's name. */
#ifndef SHARD_H
#define SHARD_H
#include <stdbool.h>

enum { MAX_SHARDS = 10000 };

struct shard {
    int index, count; /* A count of 0 means no sharding, so the shard holds every agent. */
};

/* Returns true if the named agent belongs to this shard. The result for a name must never change,
 * because pollers of different releases share an inventory. */
bool shard_holds(struct shard shard, const char *agent);

/* Parses "INDEX/COUNT", where the index starts at 0. Returns false if the text is invalid. */
bool shard_parse(const char *text, struct shard *shard);

#endif
