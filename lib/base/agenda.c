#include "base/agenda.h"

#include <stdbool.h>

static bool precedes(struct appointment a, struct appointment b)
{
    return a.time != b.time ? a.time < b.time : a.number < b.number;
}

void agenda_add(agenda *heap, struct appointment appointment)
{
    size_t at = heap->n;

    VEC_PUSH(*heap, appointment);
    for (; at > 0 && precedes(appointment, heap->at[(at - 1) / 2]); at = (at - 1) / 2)
        heap->at[at] = heap->at[(at - 1) / 2];
    heap->at[at] = appointment;
}

struct appointment agenda_take(agenda *heap)
{
    struct appointment first = heap->at[0], last = heap->at[--heap->n];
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
