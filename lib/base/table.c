#include "base/table.h"

#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"

enum { INITIAL_SLOTS = 16 };

struct table_slot {
    const char *name;
    void *object;
};

/* This is FNV-1a. The high bits are mixed into the low bits, which alone select a slot. */
uint64_t table_hash(const char *name)
{
    uint64_t hash = 0xcbf29ce484222325;

    while (*name)
        hash = (hash ^ (unsigned char)*name++) * 0x100000001b3;
    return hash ^ hash >> 32;
}

/* Returns the name's slot, or the free slot where it belongs. The table is at most half full, so
 * the linear probe always ends. */
static struct table_slot *slot_for(const struct table *table, const char *name)
{
    for (size_t i = table_hash(name);; i++) {
        struct table_slot *slot = &table->slots[i & (table->size - 1)];

        if (!slot->name || !strcmp(slot->name, name))
            return slot;
    }
}

static void grow(struct table *table)
{
    struct table old = *table;

    table->size = old.size ? 2 * old.size : INITIAL_SLOTS;
    table->slots = xcalloc(table->size, sizeof *table->slots);
    for (size_t i = 0; i < old.size; i++)
        if (old.slots[i].name)
            *slot_for(table, old.slots[i].name) = old.slots[i];
    free(old.slots);
}

void *table_get(const struct table *table, const char *name)
{
    return table->size ? slot_for(table, name)->object : NULL;
}

void table_put(struct table *table, const char *name, void *object)
{
    if (2 * table->n >= table->size)
        grow(table);

    struct table_slot *slot = slot_for(table, name);

    if (!slot->name)
        table->n++;
    *slot = (struct table_slot){ name, object };
}

void table_free(struct table *table)
{
    free(table->slots);
    *table = (struct table){ 0 };
}
