/* vec.h: growing arrays. A zeroed array is empty.
 *
 * Adding an item may move all items, which invalidates pointers to them. The macros evaluate the
 * array argument more than once. */
#ifndef VEC_H
#define VEC_H
#include <stdlib.h>

#include "base/alloc.h"

#define VEC(type)                                                                                  \
    struct {                                                                                       \
        type *at;                                                                                  \
        size_t n, capacity;                                                                        \
    }

/* Ensures capacity for `more` further items. */
#define VEC_RESERVE(v, more)                                                                       \
    (!(v).at || (v).n + (more) > (v).capacity                                                      \
         ? (void)((v).capacity = MAX((v).n + (more), 2 * (v).capacity),                            \
                  (v).at = xrealloc((v).at, (v).capacity, sizeof(__typeof__(*(v).at))))            \
         : (void)0)

/* Appends an item. The macro is variadic so that the item may be a compound literal. */
#define VEC_PUSH(v, ...) (VEC_RESERVE(v, 1), (void)((v).at[(v).n++] = (__VA_ARGS__)))

/* Frees the array, but nothing that its items point to, and leaves it empty. */
#define VEC_FREE(v) (free((v).at), (v).at = NULL, (void)((v).n = (v).capacity = 0))

/* Sorts the items with a comparison function for qsort. */
#define VEC_SORT(v, compare)                                                                       \
    ((v).n > 1 ? qsort((v).at, (v).n, sizeof(__typeof__(*(v).at)), compare) : (void)0)

/* Removes the items for which the condition holds, and keeps the order of the others. The condition
 * may use `item`, which points to each item in turn. */
#define VEC_REMOVE_IF(item, v, condition)                                                          \
    do {                                                                                           \
        size_t kept_ = 0;                                                                          \
        VEC_EACH (item, v)                                                                         \
            if (!(condition))                                                                      \
                (v).at[kept_++] = *(item);                                                         \
        (v).n = kept_;                                                                             \
    } while (0)

/* Loops over the items, declaring `item` as a pointer to each in turn. This works for any struct
 * with the members `at` and `n`. */
#define VEC_EACH(item, v)                                                                          \
    for (__typeof__(*(v).at) *(item) = (v).at; (item) && (item) < (v).at + (v).n; (item)++)

#endif
