#include "model/wear.h"

#include <math.h>
#include <string.h>

/* This current is below any laser's lasing threshold, whether it is in mA or in %. */
#define DARK_CURRENT 0.5F

/* A laser is also dark below this fraction of what it draws when lit. */
#define DARK_FRACTION 0.05F

/* A pump without input is idle below this fraction of its last reading. */
#define IDLE_FRACTION 0.95

/* A reading above this multiple of wear.usual is an outlier. It raises wear.usual only by the
 * factor OUTLIER_STEP. */
#define OUTLIER_FACTOR 10.0F
#define OUTLIER_STEP 1.1F

/* A level is kept while any reading is at or over this fraction of its limit. */
#define HYSTERESIS 0.95F

/* The default limits, as multiples of the current when new. An amplifier's come from Merkle's 550,
 * 620 and 670 mA. Those of other lasers are our own guess. */
#define AMPLIFIER_THRESHOLD (620.0 / 550)
#define AMPLIFIER_MAX (670.0 / 550)
#define OTHER_THRESHOLD 1.3
#define OTHER_MAX 1.5

struct wear wear_new(void)
{
    return (struct wear){ .last = { NAN, NAN, NAN }, .usual = NAN, .threshold = NAN, .max = NAN };
}

static bool was_lit(const struct wear *wear)
{
    return !isnan(wear->last[0]);
}

bool wear_is_dark(const struct wear *wear, double current)
{
    if (current < DARK_CURRENT)
        return true;

    /* The current must be far below everything that is known about the laser. Otherwise a few high
     * outliers could make normal readings look dark. */
    if (current >= DARK_FRACTION * fminf(wear->usual, fminf(wear->threshold, wear->max)))
        return false;
    for (int i = 0; i < WEAR_RUN; i++)
        if (!(current < DARK_FRACTION * wear->last[i]))
            return false;
    return true;
}

bool wear_counts_in_state(enum state state)
{
    return state != STATE_SLEEP && state != STATE_OFF;
}

bool wear_is_at_rest(const struct wear *wear, double current, struct reading_conditions conditions)
{
    if (!wear_counts_in_state(conditions.state) || conditions.reduced_power ||
        conditions.unreachable)
        return true;
    /* Pumps idle when the input is lost. A pump that draws as much as before is still at work, on
     * a very weak input. */
    return conditions.input_dark && current < IDLE_FRACTION * wear->last[0];
}

enum reading_class wear_classify(const struct wear *wear, double current,
                                 struct reading_conditions conditions)
{
    if (wear_is_dark(wear, current))
        return READING_DARK;
    return wear_is_at_rest(wear, current, conditions) ? READING_AT_REST : READING_WEAR;
}

void wear_record_lit(struct wear *wear, double current)
{
    memmove(wear->last + 1, wear->last, sizeof wear->last - sizeof wear->last[0]);
    wear->last[0] = (float)current;
    if (current > OUTLIER_FACTOR * wear->usual)
        wear->usual *= OUTLIER_STEP;
    else
        wear->usual = (float)current;

    /* A failed laser counts down, so that a flicker does not clear its alarm. */
    if (wear->failed && wear->dark_run > 0)
        wear->dark_run--;
    else
        wear->dark_run = 0;
    wear->failed = wear->dark_run > 0;
}

void wear_record_dark(struct wear *wear, bool expected_lit)
{
    if (wear->failed) {
        wear->dark_run = WEAR_RUN;
    } else if (expected_lit && was_lit(wear)) {
        wear->dark_run++;
        wear->failed = wear->dark_run >= WEAR_RUN;
    } else {
        wear->dark_run = 0;
    }
}

/* The limit has the precision of the readings, so that a reading that equals it is at it. */
static bool is_at_limit(const struct wear *wear, float limit, bool was_at_limit)
{
    int over = 0;
    int near = 0;

    for (int i = 0; i < WEAR_RUN; i++) {
        if (wear->last[i] >= limit)
            over++;
        if (wear->last[i] >= HYSTERESIS * limit)
            near++;
    }
    return over == WEAR_RUN || (was_at_limit && near > 0);
}

void wear_judge(struct wear *wear, double threshold, double max)
{
    bool was_at_max = wear->level >= WEAR_AT_MAX && (float)max == wear->max;
    bool was_at_threshold = wear->level >= WEAR_AT_THRESHOLD && (float)threshold == wear->threshold;

    if (is_at_limit(wear, (float)max, was_at_max))
        wear->level = WEAR_AT_MAX;
    else if (is_at_limit(wear, (float)threshold, was_at_threshold))
        wear->level = WEAR_AT_THRESHOLD;
    else
        wear->level = WEAR_FINE;
    wear->threshold = (float)threshold;
    wear->max = (float)max;
}

bool wear_is_unsettled(const struct wear *wear, double threshold, double max)
{
    return (wear->dark_run > 0 && !wear->failed) ||
           (wear->level < WEAR_AT_THRESHOLD && wear->last[0] >= (float)threshold) ||
           (wear->level < WEAR_AT_MAX && wear->last[0] >= (float)max);
}

void wear_guess_limits(double limits[LIMITS], double baseline, bool amplifier)
{
    double threshold_factor = amplifier ? AMPLIFIER_THRESHOLD : OTHER_THRESHOLD;
    double max_factor = amplifier ? AMPLIFIER_MAX : OTHER_MAX;
    double bol = limits[LIMIT_BOL];
    double threshold = limits[LIMIT_THRESHOLD];
    double max = limits[LIMIT_MAX];

    if (isnan(bol) && !isnan(baseline)) {
        double lowest_stated = fmin(threshold, max);

        /* A laser that was first read at or over a stated limit was not new then. */
        if (baseline >= lowest_stated)
            bol = lowest_stated / (isnan(threshold) ? max_factor : threshold_factor);
        else
            bol = baseline;
    }

    /* A guess from two other limits keeps the proportions of the default factors. */
    if (isnan(threshold) && isnan(max))
        threshold = bol * threshold_factor;
    else if (isnan(threshold))
        threshold = bol + (max - bol) * (threshold_factor - 1) / (max_factor - 1);
    if (isnan(max))
        max = bol + (threshold - bol) * (max_factor - 1) / (threshold_factor - 1);

    limits[LIMIT_BOL] = bol;
    limits[LIMIT_THRESHOLD] = threshold;
    limits[LIMIT_MAX] = max;
}

double wear_threshold_for(double bol, double max, double power, double used)
{
    return bol + (max - bol) * pow(used, power);
}
