/* wear.h: the plain rules on a laser's raw readings. They never depend on a forecast.
 * Currents are in the unit that the laser reports. A limit that is not stated is NAN. */
#ifndef WEAR_H
#define WEAR_H
#include <stdbool.h>
#include <stdint.h>

#include "model/hardware.h"
#include "model/ledger.h"

/* So many readings in a row make a fact; fewer may be a glitch. */
enum { WEAR_RUN = 3 };

/* The numbers are stored. */
enum wear_level { WEAR_FINE, WEAR_AT_THRESHOLD, WEAR_AT_MAX };

enum { UNIT_MOST_LASERS = 64 };

struct wear {
    float last[WEAR_RUN]; /* the latest readings while lit, newest first; NAN where none yet */
    float usual;          /* follows them, but is slow to follow a wild leap */
    float threshold, max; /* that the level was judged by */
    uint8_t level;        /* enum wear_level */
    uint8_t dark_run;     /* readings in a row that were dark and should not have been */
    bool failed;
};

struct wear wear_new(void);

/* True if the current is that of a laser that is off, which is not always zero. */
bool wear_is_dark(const struct wear *wear, double current);

/* What is known about a unit at the time of a reading. */
struct reading_conditions {
    enum state state;
    bool reduced_power; /* The unit is on, but in a power reduction. */
    bool unreachable;   /* The agent cannot reach the unit, so the reading is stale. */
    bool input_dark;    /* No light reaches the amplifier's input. */
};

enum reading_class {
    READING_WEAR,    /* The laser was in normal operation, so its current measures wear. */
    READING_AT_REST, /* The laser drew current, but was not in normal operation. */
    READING_DARK,    /* The laser was off. */
};

/* These two are the one rule for "is this reading wear?", for polls and imports alike.
 * wear_is_at_rest looks at the conditions, and wear_classify also at whether the laser is dark. */
bool wear_is_at_rest(const struct wear *wear, double current, struct reading_conditions conditions);
enum reading_class wear_classify(const struct wear *wear, double current,
                                 struct reading_conditions conditions);

/* True if readings that are taken in this state can be wear. This is the part of the rule that can
 * be applied to stored readings, whose states may come from a later import. */
bool wear_counts_in_state(enum state state);

/* Takes a reading of a lit laser in normal operation. */
void wear_note_lit(struct wear *wear, double current);

/* Takes a dark reading. `expected_lit` says that nothing but a fault explains it. */
void wear_note_dark(struct wear *wear, bool expected_lit);

/* Sets the level from the latest readings. It rises when all of them are at or over a limit, and
 * falls when all are well below it, so a current that hovers at a limit changes it once. A limit
 * that has changed is judged afresh. */
void wear_judge(struct wear *wear, double threshold, double max);

/* Fills in the limits that are NAN from the current when first read, keeping them in order. */
void wear_guess_limits(double limits[LIMITS], double baseline, bool amplifier);

/* The current after that share of its life, if it rises as the age to a power. */
double wear_threshold_for(double bol, double max, double power, double used);

/* True while a run of bad readings has begun, and more readings would settle it. */
bool wear_is_unsettled(const struct wear *wear, double threshold, double max);

#endif
