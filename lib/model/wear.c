#include "model/wear.h"

#include <math.h>
#include <string.h>

/* This current is below any laser's lasing threshold, whether it is in mA or in %. */
#define DARK_CURRENT 0.5F

/* A laser is also dark below this fraction of what it draws when lit. */
#define DARK_FRACTION 0.05F

/* A pump without input is still at work if it is within this fraction of its last reading. */
#define WORKING_TOLERANCE 0.05

/* A dark laser may read slightly below zero, but not below this. */
#define LOWEST_READING (-0.5)

/* No laser draws this much, whether it is in mA or in %. */
#define LOWEST_HUGE_MARKER 100000.0

/* A wrong unit moves a current tenfold. This factor leaves room for a change of load as well. */
#define JUMP_FACTOR 8.0

/* Readings agree if the highest is at most this multiple of the lowest. */
#define AGREEMENT_FACTOR 2.0F

/* No working laser draws more than this multiple of its maximum, or less than this fraction of its
 * current when new. */
#define PLAUSIBLE_MAX_FACTOR 2.0
#define PLAUSIBLE_BOL_FRACTION 0.25

/* No limit is below this fraction of the laser's normal current. */
#define PLAUSIBLE_LIMIT_FRACTION 0.5

/* A level is kept while any reading is at or over this fraction of its limit. */
#define HYSTERESIS 0.95F

/* The default limits, as multiples of the current when new. An amplifier's come from Merkle's 550,
 * 620 and 670 mA. Those of other lasers are our own guess. */
#define AMPLIFIER_THRESHOLD (620.0 / 550)
#define AMPLIFIER_MAX (670.0 / 550)
#define OTHER_THRESHOLD 1.3
#define OTHER_MAX 1.5

const double wear_no_limits[LIMITS] = { NAN, NAN, NAN };

struct wear wear_new(void)
{
    return (struct wear){
        .last = { NAN, NAN, NAN }, .usual = NAN, .doubted = NAN, .threshold = NAN, .max = NAN
    };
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
        conditions.shut_down || conditions.unreachable)
        return true;
    /* When the input is lost, a pump idles, or drives hard in vain. A pump that draws as much as
     * before is still at work, on a very weak input. */
    return conditions.input_dark &&
           fabs(current - wear->last[0]) > WORKING_TOLERANCE * wear->last[0];
}

bool wear_is_exact_marker(double value)
{
    /* These are the largest signed and unsigned 16-bit numbers, in whole units and in tenths. */
    static const double markers[] = { 32767, 65535, 3276.7, 6553.5 };

    for (size_t i = 0; i < sizeof markers / sizeof markers[0]; i++)
        if (fabs(value - markers[i]) < 0.01)
            return true;
    return false;
}

bool wear_is_marker(double value)
{
    return value >= LOWEST_HUGE_MARKER || wear_is_exact_marker(value);
}

bool wear_is_jump(double a, double b)
{
    return a >= JUMP_FACTOR * b || b >= JUMP_FACTOR * a;
}

bool wear_doubts_reported_limit(const struct wear *wear, double first, double limit)
{
    return wear_is_marker(limit) || limit < PLAUSIBLE_LIMIT_FRACTION * fmin(first, wear->usual);
}

static bool is_far_over_max(double current, double max)
{
    return current > PLAUSIBLE_MAX_FACTOR * max;
}

/* Only `bol` gives a lower bound, since a threshold may be many times the normal current. */
static bool is_implausible(double current, const double limits[LIMITS])
{
    return is_far_over_max(current, fmax(limits[LIMIT_THRESHOLD], limits[LIMIT_MAX])) ||
           current < PLAUSIBLE_BOL_FRACTION * limits[LIMIT_BOL];
}

enum doubt wear_doubt(const struct wear *wear, double current, const double limits[LIMITS])
{
    double max = limits[LIMIT_MAX];

    if (current < LOWEST_READING)
        return DOUBT_NEGATIVE;
    if (wear_is_marker(current))
        return DOUBT_MARKER;

    /* Until three readings have agreed, the earlier readings may be the wrong ones. */
    if (isnan(wear->usual) || wear_is_dark(wear, current))
        return DOUBT_NONE;

    bool is_correction = is_implausible(wear->usual, limits) && !is_implausible(current, limits);

    if (wear_is_jump(current, wear->usual) && !is_correction)
        return DOUBT_JUMP;
    if (is_far_over_max(current, max) && !is_far_over_max(wear->usual, max))
        return DOUBT_OVER_MAX;
    return DOUBT_NONE;
}

enum reading_class wear_classify(const struct wear *wear, double current,
                                 struct reading_conditions conditions, const double limits[LIMITS])
{
    bool at_rest = wear_is_at_rest(wear, current, conditions);

    if (!at_rest && wear_doubt(wear, current, limits) != DOUBT_NONE)
        return READING_DOUBTED;
    if (wear_is_dark(wear, current))
        return READING_DARK;
    return at_rest ? READING_AT_REST : READING_WEAR;
}

double wear_median(const struct wear *wear)
{
    float low = fminf(wear->last[0], wear->last[1]);
    float high = fmaxf(wear->last[0], wear->last[1]);

    if (isnan(wear->last[2]))
        return NAN;
    return fmaxf(low, fminf(high, wear->last[2]));
}

static bool latest_readings_agree(const struct wear *wear)
{
    float lowest = fminf(wear->last[0], fminf(wear->last[1], wear->last[2]));
    float highest = fmaxf(wear->last[0], fmaxf(wear->last[1], wear->last[2]));

    return !isnan(wear->last[2]) && highest <= AGREEMENT_FACTOR * lowest;
}

static void forget_doubt(struct wear *wear)
{
    wear->doubt_run = 0;
    wear->doubt = DOUBT_NONE;
    wear->suspect = false;
}

void wear_record_doubted(struct wear *wear, double current, enum doubt doubt)
{
    wear->doubted = (float)current;
    wear->doubt = doubt;
    if (wear->suspect)
        wear->doubt_run = WEAR_RUN;
    else
        wear->doubt_run++;
    wear->suspect = wear->doubt_run == WEAR_RUN;
}

/* Such a reading is neither doubted nor sound, so it breaks a run of either. It does explain why a
 * module is dark. */
void wear_record_at_rest(struct wear *wear)
{
    if (wear->suspect && wear->doubt != DOUBT_DARK)
        wear->doubt_run = WEAR_RUN;
    else
        forget_doubt(wear);
}

void wear_record_lit(struct wear *wear, double current)
{
    memmove(wear->last + 1, wear->last, sizeof wear->last - sizeof wear->last[0]);
    wear->last[0] = (float)current;
    if (latest_readings_agree(wear))
        wear->usual = (float)wear_median(wear);

    if (wear->suspect && wear->doubt_run > 1)
        wear->doubt_run--;
    else
        forget_doubt(wear);

    /* A failed laser counts down, so that a flicker does not clear its alarm. */
    if (wear->failed && wear->dark_run > 0)
        wear->dark_run--;
    else
        wear->dark_run = 0;
    wear->failed = wear->dark_run > 0;
}

void wear_record_dark(struct wear *wear, bool expected_lit)
{
    wear_record_at_rest(wear);
    if (wear->failed) {
        wear->dark_run = WEAR_RUN;
    } else if (expected_lit && was_lit(wear)) {
        wear->dark_run++;
        wear->failed = wear->dark_run >= WEAR_RUN;
    } else {
        wear->dark_run = 0;
    }
}

/* The limit has the precision of the readings, so that a reading that equals it is at it. A
 * reading that is far over the maximum never helps to raise the level. */
static bool is_at_limit(const struct wear *wear, float limit, bool was_at_limit)
{
    int over = 0;
    int near = 0;

    for (int i = 0; i < WEAR_RUN; i++) {
        if (wear->last[i] >= limit && !is_far_over_max(wear->last[i], wear->max))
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

    wear->threshold = (float)threshold;
    wear->max = (float)max;
    wear->limits_doubted = is_far_over_max(wear->usual, max);
    wear->level = WEAR_FINE;
    if (wear->limits_doubted)
        return;
    if (is_at_limit(wear, (float)max, was_at_max))
        wear->level = WEAR_AT_MAX;
    else if (is_at_limit(wear, (float)threshold, was_at_threshold))
        wear->level = WEAR_AT_THRESHOLD;
}

bool wear_is_unsettled(const struct wear *wear, double threshold, double max)
{
    if (wear->doubt_run > 0)
        return wear->doubt_run < WEAR_RUN;
    if (wear->dark_run > 0 && !wear->failed)
        return true;
    if (wear->limits_doubted)
        return false;
    return (wear->level < WEAR_AT_THRESHOLD && wear->last[0] >= (float)threshold) ||
           (wear->level < WEAR_AT_MAX && wear->last[0] >= (float)max);
}

double wear_lowest_limit(const double limits[LIMITS])
{
    return fmin(limits[LIMIT_THRESHOLD], limits[LIMIT_MAX]);
}

void wear_guess_limits(double limits[LIMITS], double baseline, bool amplifier)
{
    double threshold_factor = amplifier ? AMPLIFIER_THRESHOLD : OTHER_THRESHOLD;
    double max_factor = amplifier ? AMPLIFIER_MAX : OTHER_MAX;
    double bol = limits[LIMIT_BOL];
    double threshold = limits[LIMIT_THRESHOLD];
    double max = limits[LIMIT_MAX];

    if (isnan(bol) && !isnan(baseline)) {
        double lowest_stated = wear_lowest_limit(limits);

        /* A laser that was first read at or over a stated limit was not new then. */
        if (baseline >= lowest_stated)
            bol = lowest_stated / (isnan(threshold) ? max_factor : threshold_factor);
        else
            bol = baseline;
    }

    /* The limit on the ageing ratio holds at any load, so a guess starts from the laser's own
     * current. A maximum that follows from a stated threshold keeps the default proportions. */
    double new_current = isnan(baseline) ? bol : baseline;

    if (isnan(max) && isnan(threshold))
        max = new_current * max_factor;
    else if (isnan(max))
        max = bol + (threshold - bol) * (max_factor - 1) / (threshold_factor - 1);
    if (isnan(threshold) && !isnan(new_current))
        threshold = fmin(new_current * threshold_factor, max);

    limits[LIMIT_BOL] = bol;
    limits[LIMIT_THRESHOLD] = threshold;
    limits[LIMIT_MAX] = max;
}

double wear_threshold_for(double bol, double max, double power, double used)
{
    return bol + (max - bol) * pow(used, power);
}
