/* index.h: a hash index that finds numbered objects by name.
 *
 * The index stores only the numbers and gets each name from a callback, so it needs a quarter of
 * the memory of a table (table.h). Numbers start at 1. Several objects may share a name. A zeroed
 * index is empty. */
#ifndef INDEX_H
#define INDEX_H
#include <stddef.h>
#include <stdint.h>

struct index {
    uint32_t *slots; /* 0 marks a free slot */
    size_t n;        /* slots in use */
    size_t size;     /* slots allocated: 0 or a power of two */
};

/* Returns the name of an object. The name must not change while the object is in the index. */
typedef const char *index_namer(const void *context, uint32_t number);

/* Adds an object. */
void index_add(struct index *index, uint32_t number, index_namer *name_of, const void *context);

/* Removes an object, which must be in the index. */
void index_remove(struct index *index, uint32_t number, index_namer *name_of, const void *context);

/* Returns the lowest number above `after` whose object has this name, or 0 if there is none. */
uint32_t index_find(const struct index *index, const char *name, uint32_t after,
                    index_namer *name_of, const void *context);

/* Frees the slots, which leaves the index empty. */
void index_free(struct index *index);

#endif
