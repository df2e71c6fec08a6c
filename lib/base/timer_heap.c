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
    for (; at > 0 && precedes(entry, heap->at[(at - 1) / 2]); at = (at - 1) / 2)
        heap->at[at] = heap->at[(at - 1) / 2];
    heap->at[at] = entry;
}

struct timer_entry timer_heap_pop(timer_heap *heap)
{
    struct timer_entry first = heap->at[0], last = heap->at[--heap->n];
    size_t at = 0;

    for (size_t child; (child = 2 * at + 1) < heap->n; at = child) {
        child += child + 1 < heap->n && precedes(heap->at[child + 1], heap->at[child]);
        if (!precedes(heap->at[child], last))
            break;
        heap->at[at] = heap->at[child];
    }
    heap->at[at] = last;
    return first;
}
