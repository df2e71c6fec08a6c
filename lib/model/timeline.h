/* timeline.h: one account of a unit's past, from sources that may overlap.
 *
 * No time counts twice. Counters beat states, and among equals what was polled beats what was
 * imported. Within one source the span that starts first wins. Adjoining windows add up exactly. */
#ifndef TIMELINE_H
#define TIMELINE_H
#include <stdint.h>

#include "base/vec.h"
#include "model/ledger.h"

/* Strongest first. The numbers are stored. */
enum source {
    SOURCE_POLLED_COUNTER,
    SOURCE_IMPORTED_COUNTER,
    SOURCE_POLLED_STATE,
    SOURCE_IMPORTED_STATE,
    SOURCES
};

enum { NOT_COUNTED = -1 };

struct span {
    int64_t start, end; /* a state seen only once has no length, but may make a cycle */
    enum state state;   /* of a state span; never STATE_UNKNOWN */
    int64_t sleep, off; /* of a counter span: how much of it was spent so */
    int64_t cycles;     /* of a counter span, or NOT_COUNTED */
};

struct interval {
    int64_t start, end;
};

struct timeline {
    VEC(struct span) spans[SOURCES]; /* each in order of start, then end */
    VEC(struct interval) silences;   /* when polls said nothing; in order, not overlapping */
    size_t silences_passed;
    int64_t origin;        /* what lies before it is left out, */
    enum state last_known; /* but for this */
};

/* Adds a polled state, less the silences, which must all be in place. Call in order of time. */
void timeline_add_polled(struct timeline *timeline, int64_t start, int64_t end, enum state state);

/* Adds [from, to) to sums[0]; or, with a `step`, each step of it to the next of the sums.
 * To count a cycle at the start, the spans must go back to the last state known before `from`.
 * Gives the last state known before `to`. */
enum state timeline_sum(const struct timeline *timeline, int64_t from, int64_t to, int64_t step,
                        struct ledger *sums);

/* A time in which no source changes. */
struct piece {
    int64_t start, end;
    enum state state;           /* by the states alone */
    bool instant;               /* that state is known only for the start */
    const struct span *counter; /* that the sum goes by, or NULL */
    struct ledger sum;
};

typedef void piece_reader(void *context, const struct piece *piece);

/* Goes through [from, to) as timeline_sum does, and also cuts at each `step` unless that is 0. */
enum state timeline_walk(const struct timeline *timeline, int64_t from, int64_t to, int64_t step,
                         piece_reader *take, void *context);

void timeline_free(struct timeline *timeline);

#endif
