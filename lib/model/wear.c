#include "model/wear.h"

#include <math.h>
#include <string.h>

#define DARK_CURRENT 0.5F /* below any laser's lasing threshold, in mA or in % */
#define DARK_SHARE 0.05F  /* of what the same laser draws when lit */
#define IDLE_SHARE 0.95   /* of the last reading */
#define WILD_LEAP 10.0F
#define WELL_BELOW 0.95F /* of a limit */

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
    /* Against all that is known of it, so that wild readings cannot make normal ones look dark. */
    if (current >= DARK_SHARE * fminf(wear->usual, fminf(wear->threshold, wear->max)))
        return false;
    for (int i = 0; i < WEAR_RUN; i++)
        if (!(current < DARK_SHARE * wear->last[i]))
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
    return conditions.input_dark && current < IDLE_SHARE * wear->last[0];
}

enum reading_class wear_classify(const struct wear *wear, double current,
                                 struct reading_conditions conditions)
{
    if (wear_is_dark(wear, current))
        return READING_DARK;
    return wear_is_at_rest(wear, current, conditions) ? READING_AT_REST : READING_WEAR;
}

void wear_note_lit(struct wear *wear, double current)
{
    memmove(wear->last + 1, wear->last, sizeof wear->last - sizeof wear->last[0]);
    wear->last[0] = (float)current;
    wear->usual = current > WILD_LEAP * wear->usual ? 1.1F * wear->usual : (float)current;
    /* A failed laser counts down, so that a flicker does not clear its alarm. */
    wear->dark_run = wear->failed && wear->dark_run ? wear->dark_run - 1 : 0;
    wear->failed = wear->dark_run > 0;
}

void wear_note_dark(struct wear *wear, bool expected_lit)
{
    if (wear->failed)
        wear->dark_run = WEAR_RUN;
    else if (expected_lit && was_lit(wear))
        wear->failed = ++wear->dark_run >= WEAR_RUN;
    else
        wear->dark_run = 0;
}

/* Compares in the precision of the readings, so that a reading equal to a limit is at it. */
static bool holds(const struct wear *wear, double limit, bool held)
{
    int over = 0, near = 0;

    for (int i = 0; i < WEAR_RUN; i++) {
        over += wear->last[i] >= (float)limit;
        near += wear->last[i] >= WELL_BELOW * (float)limit;
    }
    return over == WEAR_RUN || (held && near > 0);
}

void wear_judge(struct wear *wear, double threshold, double max)
{
    if (holds(wear, max, wear->level >= WEAR_AT_MAX && (float)max == wear->max))
        wear->level = WEAR_AT_MAX;
    else if (holds(wear, threshold,
                   wear->level >= WEAR_AT_THRESHOLD && (float)threshold == wear->threshold))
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

/* An amplifier's factors are Merkle's 550, 620 and 670 mA. The others are a guess. */
void wear_guess_limits(double limits[LIMITS], double baseline, bool amplifier)
{
    double to_threshold = amplifier ? 620.0 / 550 : 1.3, to_max = amplifier ? 670.0 / 550 : 1.5;
    double *bol = &limits[LIMIT_BOL], *threshold = &limits[LIMIT_THRESHOLD],
           *max = &limits[LIMIT_MAX];
    double lowest = fmin(*threshold, *max);

    if (isnan(*bol) && !isnan(baseline))
        *bol = baseline >= lowest ? lowest / (isnan(*threshold) ? to_max : to_threshold) : baseline;
    if (isnan(*threshold))
        *threshold = isnan(*max) ? *bol * to_threshold
                                 : *bol + (*max - *bol) * (to_threshold - 1) / (to_max - 1);
    if (isnan(*max))
        *max = *bol + (*threshold - *bol) * (to_max - 1) / (to_threshold - 1);
}

double wear_threshold_for(double bol, double max, double power, double used)
{
    return bol + (max - bol) * pow(used, power);
}
