#include "snmp/habits.h"

#include "base/units.h"

enum { WALKS_BEFORE_GROWING = 100, RETRY_GROWTH = 4 };

#define FIRST_RETRY (15 * MINUTE)
#define LAST_RETRY DAY

void habits_free(struct habits *habits)
{
    VEC_FREE(habits->sign_of_life);
    VEC_FREE(habits->dropped);
}

bool habits_save_limit(struct habits *habits, struct bulk_size limit)
{
    if (limit.varbinds != habits->limit.varbinds || limit.repetitions != habits->limit.repetitions)
        habits->good_walks = 0;
    habits->limit = limit;
    habits->good_walks++;
    if (habits->good_walks < WALKS_BEFORE_GROWING)
        return false;
    habits->good_walks = 0;
    habits->limit.varbinds = (uint8_t)MIN(2 * limit.varbinds, MAX_VARBINDS);
    habits->limit.repetitions = (uint8_t)MIN(2 * limit.repetitions, MAX_VARBINDS);
    return limit.varbinds < MAX_VARBINDS || limit.repetitions < MAX_VARBINDS;
}

/* This is FNV-1a, with an arc in place of each byte. */
uint64_t habits_hash(struct oid oid)
{
    uint64_t hash = UINT64_C(14695981039346656037);

    for (size_t i = 0; i < oid.n; i++)
        hash = (hash ^ oid.arcs[i]) * UINT64_C(1099511628211);
    return hash;
}

static struct dropped_name *find_dropped(const struct habits *habits, struct oid column)
{
    if (!habits->dropped.n)
        return NULL;

    uint64_t hash = habits_hash(column);

    VEC_EACH (name, habits->dropped)
        if (name->hash == hash)
            return name;
    return NULL;
}

const struct dropped_name *habits_find_dropped(const struct habits *habits, struct oid column)
{
    return find_dropped(habits, column);
}

void habits_add_dropped(struct habits *habits, struct oid column, int64_t now)
{
    struct dropped_name *known = find_dropped(habits, column);

    if (!known) {
        VEC_PUSH(habits->dropped,
                 (struct dropped_name){ habits_hash(column), now + FIRST_RETRY, FIRST_RETRY });
        return;
    }
    known->wait = MIN(RETRY_GROWTH * known->wait, LAST_RETRY);
    known->retry_at = now + known->wait;
}

void habits_remove_dropped(struct habits *habits, struct oid column)
{
    struct dropped_name *known = find_dropped(habits, column);

    if (known)
        *known = habits->dropped.at[--habits->dropped.n];
}

bool habits_doubt_dropped(struct habits *habits, struct oid column)
{
    struct dropped_name *known = find_dropped(habits, column);

    if (!known || known->wait > FIRST_RETRY)
        return false;
    known->retry_at = 0;
    return true;
}

void habits_retry_dropped(struct habits *habits)
{
    VEC_EACH (name, habits->dropped)
        name->retry_at = 0;
}
