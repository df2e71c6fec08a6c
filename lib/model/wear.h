/* wear.h: the rules that judge a laser's raw readings. They never depend on a forecast.
 *
 * Currents are in the unit that the laser reports. A limit that is not stated is NAN. */
#ifndef WEAR_H
#define WEAR_H
#include <stdbool.h>
#include <stdint.h>

#include "model/hardware.h"
#include "model/ledger.h"

/* A condition must hold for this many readings in a row, because fewer may be a glitch. */
enum { WEAR_RUN = 3 };

/* These numbers are stored in the database. */
enum wear_level { WEAR_FINE, WEAR_AT_THRESHOLD, WEAR_AT_MAX };

/* A unit has at most this many lasers. */
enum { UNIT_MAX_LASERS = 64 };

/* What the rules remember about one laser. */
struct wear {
    float last[WEAR_RUN]; /* The latest lit readings, newest first. NAN where there is none yet. */
    float usual;          /* The latest lit reading, except that it follows an outlier slowly. */
    float threshold, max; /* The limits that `level` was judged by. */
    uint8_t level;        /* An enum wear_level. */

    /* The number of unexpected dark readings in a row. Once the laser has failed, it is the number
     * of lit readings that are still needed to clear the failure. */
    uint8_t dark_run;
    bool failed;
};

/* Returns the state of a laser that has not been read. */
struct wear wear_new(void);

/* Returns true if the current is that of a laser that is off. That current is not always zero. */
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

/* Records a reading of a lit laser in normal operation. */
void wear_record_lit(struct wear *wear, double current);

/* Records a dark reading. `expected_lit` means that only a failure can explain it. */
void wear_record_dark(struct wear *wear, bool expected_lit);

/* Sets the level from the latest readings, with hysteresis. The level rises when all of them are at
 * or over a limit, and falls when all are more than 5% below it. A current that hovers at a limit
 * therefore changes the level once. A limit that has changed is judged without hysteresis. */
void wear_judge(struct wear *wear, double threshold, double max);

/* Fills in the limits that are NAN, and keeps all three in order. `baseline` is the current when
 * the laser was first read, or NAN. */
void wear_guess_limits(double limits[LIMITS], double baseline, bool amplifier);

/* Returns the current after the fraction `used` of a laser's life, if the current rises from `bol`
 * to `max` as the age to that power. */
double wear_threshold_for(double bol, double max, double power, double used);

/* Returns true if a run of dark or high readings has begun, but is not yet long enough to count. */
bool wear_is_unsettled(const struct wear *wear, double threshold, double max);

#endif
