/* table.h: a hash table from names to objects. A zeroed table is empty.
 * The table owns neither the objects nor the names, which must outlive their entries. */
#ifndef TABLE_H
#define TABLE_H
#include <stddef.h>
#include <stdint.h>

struct table {
    struct table_slot *slots;
    size_t n;    /* slots in use */
    size_t size; /* slots allocated: 0 or a power of two */
};

/* Returns the object with this name, or NULL if there is none. */
void *table_get(const struct table *table, const char *name);

/* Adds an entry, or replaces the entry that has the same name. */
void table_put(struct table *table, const char *name, void *object);

/* Frees the slots, which leaves the table empty. */
void table_free(struct table *table);

/* Hashes a string. The stored identities of notification destinations contain this hash, so the
 * function must not change. */
uint64_t table_hash(const char *name);

#endif
