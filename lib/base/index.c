#include "base/index.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "base/table.h"

enum { INITIAL_SLOTS = 16 };

/* Collisions are resolved by linear probing. The index is at most half full, so probes end. */
static void insert(struct index *index, uint32_t number, const char *name)
{
    size_t at = table_hash(name);

    while (index->slots[at & (index->size - 1)])
        at++;
    index->slots[at & (index->size - 1)] = number;
}

static void grow(struct index *index, index_namer *name_of, const void *context)
{
    struct index old = *index;

    index->size = old.size ? 2 * old.size : INITIAL_SLOTS;
    index->slots = xcalloc(index->size, sizeof *index->slots);
    for (size_t i = 0; i < old.size; i++)
        if (old.slots[i])
            insert(index, old.slots[i], name_of(context, old.slots[i]));
    free(old.slots);
}

void index_add(struct index *index, uint32_t number, index_namer *name_of, const void *context)
{
    if (2 * index->n >= index->size)
        grow(index, name_of, context);
    index->n++;
    insert(index, number, name_of(context, number));
}

void index_remove(struct index *index, uint32_t number, index_namer *name_of, const void *context)
{
    size_t mask = index->size - 1;
    size_t at = table_hash(name_of(context, number));

    while (index->slots[at & mask] != number) {
        assert(index->slots[at & mask]);
        at++;
    }
    index->slots[at & mask] = 0;
    index->n--;

    /* A search would stop at the free slot, so the objects that follow it are inserted again. */
    for (at++; index->slots[at & mask]; at++) {
        uint32_t moved = index->slots[at & mask];

        index->slots[at & mask] = 0;
        insert(index, moved, name_of(context, moved));
    }
}

uint32_t index_find(const struct index *index, const char *name, uint32_t after,
                    index_namer *name_of, const void *context)
{
    uint32_t found = 0;

    if (!index->size)
        return 0;
    for (size_t at = table_hash(name); index->slots[at & (index->size - 1)]; at++) {
        uint32_t number = index->slots[at & (index->size - 1)];

        if (number > after && (!found || number < found) && !strcmp(name_of(context, number), name))
            found = number;
    }
    return found;
}

void index_free(struct index *index)
{
    free(index->slots);
    *index = (struct index){ 0 };
}
