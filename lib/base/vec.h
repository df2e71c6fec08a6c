/* vec.h: growing arrays. A zeroed one is empty. Pushing may move the items. */
#ifndef VEC_H
#define VEC_H
#include <stdlib.h>

#include "base/alloc.h"

#define VEC(type)                                                                                  \
    struct {                                                                                       \
        type *at;                                                                                  \
        size_t n, room;                                                                            \
    }

#define VEC_RESERVE(v, more)                                                                       \
    (!(v).at || (v).n + (more) > (v).room                                                          \
         ? (void)((v).room = MAX((v).n + (more), 2 * (v).room),                                    \
                  (v).at = xrealloc((v).at, (v).room, sizeof(__typeof__(*(v).at))))                \
         : (void)0)

#define VEC_PUSH(v, ...) (VEC_RESERVE(v, 1), (void)((v).at[(v).n++] = (__VA_ARGS__)))
#define VEC_FREE(v) (free((v).at), (v).at = NULL, (void)((v).n = (v).room = 0))

#define VEC_SORT(v, compare)                                                                       \
    ((v).n > 1 ? qsort((v).at, (v).n, sizeof(__typeof__(*(v).at)), compare) : (void)0)

/* Declares `item`, a pointer to each in turn. Serves any struct with `at` and `n`. */
#define VEC_EACH(item, v)                                                                          \
    for (__typeof__(*(v).at) *(item) = (v).at; (item) && (item) < (v).at + (v).n; (item)++)

#endif
