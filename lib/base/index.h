/* index.h: finds numbered objects by name, in a quarter of the memory that a table takes.
 * Numbers start at 1, and several may have one name. A zeroed index is empty. */
#ifndef INDEX_H
#define INDEX_H
#include <stddef.h>
#include <stdint.h>

struct index {
    uint32_t *slots;
    size_t n, size;
};

/* Gives the name of an object in the index, which must never change. */
typedef const char *index_namer(const void *context, uint32_t number);

void index_add(struct index *index, uint32_t number, index_namer *name_of, const void *context);

/* The lowest number above `after` that has the name, or 0. */
uint32_t index_find(const struct index *index, const char *name, uint32_t after,
                    index_namer *name_of, const void *context);

void index_free(struct index *index);

#endif
