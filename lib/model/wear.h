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

/* Why a laser's readings or limits are not believed. These numbers are stored in the database. */
enum doubt {
    DOUBT_NONE,

    /* These are doubts about a reading. */
    DOUBT_NEGATIVE,
    DOUBT_MARKER, /* The value is one that devices report when they have no reading. */
    DOUBT_JUMP,   /* The value is about ten times the usual current, or a tenth, or further off. */
    DOUBT_OVER_MAX, /* The value is over twice the stated maximum, and the usual current is not. */

    /* These are doubts about a limit. */
    DOUBT_STATED_LIMITS,  /* The usual current is over twice the stated maximum. */
    DOUBT_REPORTED_LIMIT, /* A limit that the device reports fails wear_doubts_reported_limit. */

    /* Every laser of an enabled module is dark. The switch may have turned the module off. */
    DOUBT_DARK,
};

/* A unit has at most this many lasers. */
enum { UNIT_MAX_LASERS = 64 };

/* What the rules remember about one laser. */
struct wear {
    float last[WEAR_RUN]; /* The latest sound readings, newest first. NAN where there is none. */
    float usual;          /* The median of the latest three readings that agreed, or NAN. */
    float doubted;        /* The latest doubted reading, unless `doubt` is DOUBT_NONE. */
    float threshold, max; /* The limits that `level` was judged by. */
    uint8_t level;        /* An enum wear_level. */

    /* The number of unexpected dark readings in a row. Once the laser has failed, it is the number
     * of lit readings that are still needed to clear the failure. */
    uint8_t dark_run;

    /* The number of doubted readings in a row. Once the laser is suspect, it is the number of sound
     * readings that are still needed to clear the suspicion. */
    uint8_t doubt_run;

    bool failed : 1;
    enum doubt doubt : 3;    /* Why `doubted` was doubted. DOUBT_NONE if `doubt_run` is 0. */
    bool suspect : 1;        /* WEAR_RUN readings in a row were doubted. */
    bool limits_doubted : 1; /* `max` cannot be this laser's, so the readings are not judged. */
};

/* Returns the state of a laser that has not been read. */
struct wear wear_new(void);

/* Returns true if the current is that of a laser that is off. That current is not always zero. */
bool wear_is_dark(const struct wear *wear, double current);

/* Returns true for a value that devices report when they have no reading, such as 65535. */
bool wear_is_marker(double value);

/* Returns true for the few markers that are known by their exact value. Those are markers in any
 * unit, whereas 100,000 microamperes is a real current. */
bool wear_is_exact_marker(double value);

/* Returns true if one current is about ten times the other, or more. Returns false for NAN. */
bool wear_is_jump(double a, double b);

/* Returns true if a limit that the device reports is a marker, or is below half of the laser's
 * normal current. The normal current is the lower of the usual one and the `first` one, so that
 * real wear never brings a limit into doubt. `first` may be NAN. */
bool wear_doubts_reported_limit(const struct wear *wear, double first, double limit);

/* What is known about a unit at the time of a reading. */
struct reading_conditions {
    enum state state;
    bool reduced_power; /* The unit is on, but in a power reduction. */
    bool shut_down;     /* The admin status is down. */
    bool unreachable;   /* The agent cannot reach the unit, so the reading is stale. */
    bool input_dark;    /* No light reaches the amplifier's input. */
};

enum reading_class {
    READING_WEAR,    /* The laser was in normal operation, so its current measures wear. */
    READING_AT_REST, /* The laser drew current, but was not in normal operation. */
    READING_DARK,    /* The laser was off. */
    READING_DOUBTED, /* The laser was in normal operation, but the reading cannot be right. */
};

/* wear_classify is the one rule for "is this reading wear?", for polls and imports alike. `limits`
 * are the stated limits. wear_is_at_rest is the part of the rule that looks at the conditions. */
enum reading_class wear_classify(const struct wear *wear, double current,
                                 struct reading_conditions conditions, const double limits[LIMITS]);
bool wear_is_at_rest(const struct wear *wear, double current, struct reading_conditions conditions);

/* Returns why a reading of a laser in normal operation cannot be right, or DOUBT_NONE. */
enum doubt wear_doubt(const struct wear *wear, double current, const double limits[LIMITS]);

/* The limits of a laser for which none is stated. */
extern const double wear_no_limits[LIMITS];

/* True if readings that are taken in this state can be wear. This is the part of the rule that can
 * be applied to stored readings, whose states may come from a later import. */
bool wear_counts_in_state(enum state state);

/* Records a sound reading of a lit laser in normal operation. */
void wear_record_lit(struct wear *wear, double current);

/* Returns the median of the latest three sound readings, or NAN if there are fewer. */
double wear_median(const struct wear *wear);

/* Records a dark reading. `expected_lit` means that only a failure can explain it. */
void wear_record_dark(struct wear *wear, bool expected_lit);

/* Records a doubted reading. The level and the failure stay as they are. */
void wear_record_doubted(struct wear *wear, double current, enum doubt doubt);

/* Records a reading of a laser that drew current but was not in normal operation. */
void wear_record_at_rest(struct wear *wear);

/* Sets the level from the latest readings, with hysteresis. The level rises when all of them are at
 * or over a limit, and falls when all are more than 5% below it. A current that hovers at a limit
 * therefore changes the level once. A limit that has changed is judged without hysteresis.
 *
 * If the usual current is over twice `max`, this sets `limits_doubted` and judges nothing. */
void wear_judge(struct wear *wear, double threshold, double max);

/* Returns the lower of the threshold and the maximum, or NAN if both are NAN. */
double wear_lowest_limit(const double limits[LIMITS]);

/* Fills in the limits that are NAN. `baseline` is what the laser needed when it was first read,
 * at its present load, or NAN. */
void wear_guess_limits(double limits[LIMITS], double baseline, bool amplifier);

/* Returns the current after the fraction `used` of a laser's life, if the current rises from `bol`
 * to `max` as the age to that power. */
double wear_threshold_for(double bol, double max, double power, double used);

/* Returns true if a run of dark, high or doubted readings has begun, but is not yet long enough to
 * count. */
bool wear_is_unsettled(const struct wear *wear, double threshold, double max);

#endif
