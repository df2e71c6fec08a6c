#include "alarm/suspect.h"

#include <math.h>

#include "fleet/reasons.h"

/* A power of ten explains a reading if it brings the reading within this factor of the expected. */
#define SCALE_TOLERANCE 1.5

/* A laser is expected to draw about this fraction of its maximum. */
#define TYPICAL_SHARE_OF_MAX 0.7

/* Causes are stored, so rewording one would notify every standing alarm again. */
static const char *const causes[] = {
    [DOUBT_NEGATIVE] = "negative",
    [DOUBT_MARKER] = "marker",
    [DOUBT_JUMP] = "jump",
    [DOUBT_OVER_MAX] = "over twice max",
    [DOUBT_STATED_LIMITS] = "stated limits",
    [DOUBT_REPORTED_LIMIT] = "reported limit",
    [DOUBT_DARK] = "dark",
};

static const char *const limit_words[LIMITS] = {
    [LIMIT_BOL] = "current when new", [LIMIT_THRESHOLD] = "threshold", [LIMIT_MAX] = "maximum"
};

/* Returns the power of ten that brings the current near to the expected one, or NAN if none does.
 */
static double fitting_factor(double current, double expected)
{
    double factor = pow(10, round(log10(expected / current)));
    double misfit = factor * current / expected;

    if (factor == 1 || misfit > SCALE_TOLERANCE || misfit < 1 / SCALE_TOLERANCE)
        return NAN;
    return factor;
}

static bool is_imported(const struct laser_status *laser)
{
    return isnan(laser->current_scale);
}

/* Adds nothing if the factor is NAN. */
static void advise_on_scale(struct buf *text, const struct laser_status *laser, double factor)
{
    if (isnan(factor))
        return;
    if (is_imported(laser))
        buf_printf(text,
                   " If the imported currents are in another unit, multiply them by %g and import "
                   "them again.",
                   factor);
    else
        buf_printf(text,
                   " If the device reports its currents in another unit, as it may after a "
                   "firmware upgrade, set `current_scale: %g` on its agent.",
                   factor * laser->current_scale);
}

static void describe_missing_reading(struct buf *text, const struct laser_status *laser)
{
    const char *reason = "devices report when they have no reading";

    if (laser->doubt == DOUBT_NEGATIVE)
        reason = "no laser can draw";
    buf_printf(text, "Laser %s reads %.6g %s, a value that %s.", laser->name, laser->doubted_value,
               laser->current_unit, reason);
    if (is_imported(laser)) {
        buf_puts(text, " The file's source probably had no reading. Import the right values, or "
                       "later readings.");
        return;
    }
    buf_puts(text, " The sensor has probably failed, or the module is not fitted. Check the module "
                   "on the equipment. If the value is normal for this equipment, list it under "
                   "`invalid` in the profile.");
}

/* A huge value is either a marker, or a current in a smaller unit such as microamperes. */
static void describe_huge_reading(struct buf *text, const struct laser_status *laser)
{
    double expected = laser->usual_current;

    if (isnan(expected))
        expected = TYPICAL_SHARE_OF_MAX * laser->stated[LIMIT_MAX];

    double factor = fitting_factor(laser->doubted_value, expected);

    describe_missing_reading(text, laser);
    advise_on_scale(text, laser, factor);
    if (isnan(factor) && !is_imported(laser))
        buf_puts(text, " If it is a current in another unit, set `current_scale` on the agent.");
}

static void describe_jump(struct buf *text, const struct laser_status *laser)
{
    const char *unit = laser->current_unit;
    double factor = fitting_factor(laser->doubted_value, laser->usual_current);

    buf_printf(text, "Laser %s reads %.6g %s, but it usually draws %.5g %s.", laser->name,
               laser->doubted_value, unit, laser->usual_current, unit);
    if (laser->doubt == DOUBT_OVER_MAX)
        buf_puts(text, " No laser draws over twice its maximum.");
    else
        buf_puts(text, " Wear cannot move a current that far.");
    if (isnan(factor))
        buf_puts(text, " The sensor may be faulty, so check the current on the equipment.");
    buf_puts(text, " If the unit was swapped, record that with `lifetimectl replace`.");
    advise_on_scale(text, laser, factor);
}

static void describe_stated_limits(struct buf *text, const struct laser_status *laser)
{
    const char *unit = laser->current_unit;

    buf_printf(text,
               "Laser %s draws %.5g %s, which is over twice its stated maximum of %.5g %s. Those "
               "limits cannot be this laser's, so it is not judged by them. They are probably "
               "meant for another pump or another model. State this laser's own limits under "
               "`lasers` in its model, or with `lifetimectl set`.",
               laser->name, laser->usual_current, unit, laser->doubted_value, unit);
    advise_on_scale(
        text, laser,
        fitting_factor(laser->usual_current, TYPICAL_SHARE_OF_MAX * laser->doubted_value));
}

static void describe_reported_limit(struct buf *text, const struct laser_status *laser)
{
    buf_printf(text, "The device reports a %s of %.6g %s for laser %s, ",
               limit_words[laser->doubted_limit], laser->doubted_value, laser->current_unit,
               laser->name);
    if (wear_is_marker(laser->doubted_value))
        buf_puts(text, "a value that devices report when they have none.");
    else
        buf_printf(text, "although the laser draws %.5g %s.", laser->lit_current,
                   laser->current_unit);
    buf_puts(text, " That limit was probably never set, and it is not used. State the data sheet's "
                   "limits in the model, or with `lifetimectl set`.");
}

static void describe_dark_module(struct buf *text, const struct laser_status *laser)
{
    buf_printf(text,
               "Laser %s drew %.5g %s, and now the whole module is dark although its port is "
               "enabled. The module has failed or has been removed, or the equipment has turned it "
               "off. Check the port's log. This alarm clears when the module is lit again, or when "
               "the port is shut down.",
               laser->name, laser->lit_current, laser->current_unit);
}

static void describe_doubt(struct buf *text, const struct laser_status *laser)
{
    switch (laser->doubt) {
    case DOUBT_NONE:
        break;
    case DOUBT_NEGATIVE:
        describe_missing_reading(text, laser);
        break;
    case DOUBT_MARKER:
        if (wear_is_exact_marker(laser->doubted_value))
            describe_missing_reading(text, laser);
        else
            describe_huge_reading(text, laser);
        break;
    case DOUBT_JUMP:
    case DOUBT_OVER_MAX:
        describe_jump(text, laser);
        break;
    case DOUBT_STATED_LIMITS:
        describe_stated_limits(text, laser);
        break;
    case DOUBT_REPORTED_LIMIT:
        describe_reported_limit(text, laser);
        break;
    case DOUBT_DARK:
        describe_dark_module(text, laser);
        break;
    }
}

/* The ageing ratio is joined across a step. A large step may still be damage, so someone should
 * look. The cause has the step's time, so that another step is notified. */
static struct finding find_recent_step(const struct device_status *status)
{
    struct finding finding = { .severity = SEVERITY_WARNING };
    bool any_rose = false;

    for (size_t i = 0; i < status->laser_count; i++) {
        if (!verdict_recent_step(status, i))
            continue;

        struct laser_status laser = status_laser(status, i);

        any_rose = any_rose || laser.signs.value[SIGN_STEP] > 0;
        buf_printf(&finding.cause, "laser %s stepped on day %.0f, ", laser.name,
                   floor(laser.signs.value[SIGN_STEP_TIME] / 24.0));
        reasons_step(&laser, &finding.text);
        buf_puts(&finding.text, " ");
    }
    if (!finding.cause.length)
        return finding;
    buf_puts(&finding.text, "Wear is gradual, so the step is not counted as wear. ");
    if (any_rose)
        buf_puts(&finding.text, "The likely causes are added channels, a fibre repair, or pumps "
                                "that have rebalanced. If no such work was done, the unit may be "
                                "damaged, so check it this week.");
    else
        buf_puts(&finding.text, "The likely causes are removed channels, or a swap. If the unit "
                                "was swapped, record that with `lifetimectl replace`.");
    buf_puts(&finding.text, " This alarm clears a week after the step.");
    return finding;
}

/* Only the first doubted laser is described, since the lasers of a unit mostly share one cause. */
struct finding find_suspect_reading(const struct device_status *status)
{
    struct finding finding = { .severity = SEVERITY_WARNING };
    struct buf others = { 0 };

    if (!status->has_doubt)
        return find_recent_step(status);
    for (size_t i = 0; i < status->laser_count; i++) {
        struct laser_status laser = status_laser(status, i);

        if (laser.doubt == DOUBT_NONE)
            continue;
        buf_printf(&finding.cause, "laser %s %s, ", laser.name, causes[laser.doubt]);
        if (finding.text.length)
            buf_join(&others, ", ", laser.name);
        else
            describe_doubt(&finding.text, &laser);
    }
    if (others.length)
        buf_printf(&finding.text, " Other lasers in doubt: %s.", others.data);
    buf_free(&others);
    return finding;
}
