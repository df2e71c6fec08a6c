#include "model/laser_history.h"

#include <string.h>

#include "model/wear.h"

/* The bounds on the expected rise in a laser's life. */
#define MIN_SPAN 0.05
#define MAX_SPAN 1.0

enum laser_class laser_class_of(enum kind kind)
{
    if (kind == KIND_EDFA)
        return LASER_COOLED;
    return kind == KIND_OTHER ? LASER_UNKNOWN : LASER_UNCOOLED;
}

static double expected_span(const struct laser_record *record, double baseline)
{
    double limits[LIMITS];

    memcpy(limits, record->stated, sizeof limits);
    wear_guess_limits(limits, baseline, record->kind == KIND_EDFA);
    return fmin(fmax(limits[LIMIT_MAX] / limits[LIMIT_BOL] - 1, MIN_SPAN), MAX_SPAN);
}

void laser_history_make(const struct laser_record *record, const struct response *prior,
                        struct laser_history *history)
{
    enum laser_class class = laser_class_of(record->kind);
    struct response class_prior = response_prior(class);
    struct ageing *ageing = &history->ageing;

    ageing_estimate(record->samples, record->n, class, prior ? prior : &class_prior, ageing);
    history->points.n = 0;
    history->trend.n = 0;
    if (!ageing_is_known(ageing))
        return;
    history->origin = lit_clock_read(record->clock, ageing->points[0].hours);
    history->birth = NAN;
    if (!isnan(record->installed))
        history->birth = lit_clock_read(record->clock, record->installed) - history->origin;
    history->span = expected_span(record, ageing->baseline);
    for (const struct ageing_point *point = ageing->points; point < ageing->points + ageing->n;
         point++)
        VEC_PUSH(history->points, (struct trend_point){
                                      lit_clock_read(record->clock, point->hours) - history->origin,
                                      expm1(point->log_ratio) });
    trend_build(history->points.at, history->points.n, &history->trend);
}

void laser_history_free(struct laser_history *history)
{
    ageing_free(&history->ageing);
    VEC_FREE(history->points);
}
