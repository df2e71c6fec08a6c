/* timer_heap.h: numbers that fall due, earliest first and then in their own order. A zeroed one is
 * empty. */
#ifndef TIMER_HEAP_H
#define TIMER_HEAP_H
#include <stdint.h>

#include "base/vec.h"

struct timer_entry {
    int64_t time;
    size_t number;
};

/* A heap: the next one is at[0]. */
typedef VEC(struct timer_entry) timer_heap;

void timer_heap_push(timer_heap *heap, struct timer_entry entry);

/* It must not be empty. */
struct timer_entry timer_heap_pop(timer_heap *heap);

#endif
