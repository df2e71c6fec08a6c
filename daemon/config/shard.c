#include "config/shard.h"

#include <openssl/sha.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* The algorithm is from Lamping and Veach, 2014. When a shard is added, keys move only to it. */
static int jump_consistent_hash(uint64_t key, int count)
{
    int shard = 0;

    for (double next = 0; next < count;) {
        shard = (int)next;
        key = key * 2862933555777941757 + 1;
        next = (shard + 1) * (0x1p31 / (double)((key >> 33) + 1));
    }
    return shard;
}

bool shard_holds(struct shard shard, const char *agent)
{
    unsigned char digest[SHA256_DIGEST_LENGTH];
    uint64_t key = 0;

    if (shard.count <= 1)
        return true;
    SHA256((const unsigned char *)agent, strlen(agent), digest);
    for (size_t i = 0; i < sizeof key; i++)
        key = key << 8 | digest[i];
    return jump_consistent_hash(key, shard.count) == shard.index;
}

bool shard_parse(const char *text, struct shard *shard)
{
    char *slash, *end;
    long index = strtol(text, &slash, 10);

    if (slash == text || *slash != '/')
        return false;

    long count = strtol(slash + 1, &end, 10);

    if (index < 0 || index >= count || count > MAX_SHARDS || *end)
        return false;
    *shard = (struct shard){ .index = (int)index, .count = (int)count };
    return true;
}
