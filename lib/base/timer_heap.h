/* timer_heap.h: a priority queue of timers. The earliest time comes first, and among equal times
 * the lowest number. A zeroed heap is empty. Free it with VEC_FREE. */
#ifndef TIMER_HEAP_H
#define TIMER_HEAP_H
#include <stdint.h>

#include "base/vec.h"

struct timer_entry {
    int64_t time;
    size_t number; /* tells the caller what is due */
};

/* This is a binary min-heap, so the next timer is at[0]. */
typedef VEC(struct timer_entry) timer_heap;

/* Adds a timer. The same number may be in the heap more than once. */
void timer_heap_push(timer_heap *heap, struct timer_entry entry);

/* Removes and returns the next timer. The heap must not be empty. */
struct timer_entry timer_heap_pop(timer_heap *heap);

#endif
