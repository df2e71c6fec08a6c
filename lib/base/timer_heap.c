#include "base/timer_heap.h"

#include <stdbool.h>

static bool precedes(struct timer_entry a, struct timer_entry b)
{
    return a.time != b.time ? a.time < b.time : a.number < b.number;
}

void timer_heap_push(timer_heap *heap, struct timer_entry entry)
{
    size_t at = heap->n;

    VEC_PUSH(*heap, entry);
    while (at > 0) {
        size_t parent = (at - 1) / 2;

        if (!precedes(entry, heap->at[parent]))
            break;
        heap->at[at] = heap->at[parent];
        at = parent;
    }
    heap->at[at] = entry;
}

struct timer_entry timer_heap_pop(timer_heap *heap)
{
    struct timer_entry first = heap->at[0];
    struct timer_entry last = heap->at[--heap->n];
    size_t at = 0;

    /* Sift the last entry down from the root. */
    while (2 * at + 1 < heap->n) {
        size_t child = 2 * at + 1;

        if (child + 1 < heap->n && precedes(heap->at[child + 1], heap->at[child]))
            child++;
        if (!precedes(heap->at[child], last))
            break;
        heap->at[at] = heap->at[child];
        at = child;
    }
    heap->at[at] = last;
    return first;
}
