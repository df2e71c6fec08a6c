/* agenda.h: numbers that fall due, earliest first and then in their own order. A zeroed one is
 * empty. */
#ifndef AGENDA_H
#define AGENDA_H
#include <stdint.h>

#include "base/vec.h"

struct appointment {
    int64_t time;
    size_t number;
};

/* A heap: the next one is at[0]. */
typedef VEC(struct appointment) agenda;

void agenda_add(agenda *heap, struct appointment appointment);

/* It must not be empty. */
struct appointment agenda_take(agenda *heap);

#endif
