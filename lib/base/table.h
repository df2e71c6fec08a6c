/* table.h: finds objects by a name that they hold themselves. A zeroed table is empty.
 * The table owns neither the objects nor the names, which must outlive their entries. */
#ifndef TABLE_H
#define TABLE_H
#include <stddef.h>
#include <stdint.h>

struct table {
    struct table_slot *slots;
    size_t n, size;
};

void *table_get(const struct table *table, const char *name);

/* Replaces any entry of that name. */
void table_put(struct table *table, const char *name, void *object);
void table_free(struct table *table);

uint64_t table_hash(const char *name);

#endif
