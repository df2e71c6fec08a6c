/* simulated_laser.h: builds a laser's daily samples from planted truths.
 *
 * A test starts from a laser without wear, and then plants wear, steps and operating conditions.
 * Each of these multiplies the current, so their order does not matter. Days count from 0. */
#ifndef SIMULATED_LASER_H
#define SIMULATED_LASER_H
#include "model/assess.h"

/* The time of day 0, in hours since 1970. It is 1 January 2024. */
#define FIRST_HOUR (19723 * 24.0)

#define DESIGN_LIFE (10 * HOURS_PER_YEAR)

/* A new pump draws PUMP_MA at PUMP_DBM of output, PUMP_INPUT_DBM of input and ROOM_CELSIUS. */
#define PUMP_MA 550.0
#define PUMP_DBM 17.0
#define PUMP_INPUT_DBM (-10.0)
#define ROOM_CELSIUS 25.0

/* At PUMP_DBM, this share of a pump's current is proportional to the output in mW. */
#define PUMP_LOAD_SHARE 0.6

/* The logarithm of the current gains this much for each dB of input lost, and for each kelvin. */
#define PUMP_PER_DB 0.06
#define PUMP_PER_KELVIN 0.0015
#define UNCOOLED_PER_KELVIN (1 / 60.0)

enum { MAX_SIMULATED_DAYS = 3 * 365 };

struct simulated_laser {
    struct sample samples[MAX_SIMULATED_DAYS];
    size_t n;
    enum kind kind;
    double stated[LIMITS];
    struct lit_clock clock;
    uint64_t seed;
};

/* Starts a laser that is always lit, and has no stated limit and no measured condition. `noise` is
 * the standard deviation of a sample, relative to the current. */
void laser_start(struct simulated_laser *laser, enum kind kind, double current, double noise,
                 size_t days, uint64_t seed);

/* Starts an amplifier's pump of PUMP_MA, with 0.1% of noise. */
void laser_start_pump(struct simulated_laser *laser, size_t days);

void laser_state_limits(struct simulated_laser *laser, double bol, double threshold, double max);

/* Plants wear that adds `per_day` to the ratio on each day after `from`. */
void laser_wear(struct simulated_laser *laser, size_t from, double per_day);

/* Multiplies the current from that day on, with no change in any condition. */
void laser_step(struct simulated_laser *laser, size_t from, double factor);

/* Each of these sets a condition on one day, and moves the current as the condition calls for. */
void laser_set_output(struct simulated_laser *laser, size_t day, double dbm);
void laser_set_input(struct simulated_laser *laser, size_t day, double dbm);
void laser_set_temperature(struct simulated_laser *laser, size_t day, double celsius);

/* Runs a pump at PUMP_DBM until that day, and at `dbm` from then on. */
void laser_change_output(struct simulated_laser *laser, size_t from, double dbm);

/* Plants seasons that swing so many kelvin each way, with their coldest day on day 0. `weather` is
 * the standard deviation of a day's temperature around them. */
void laser_add_seasons(struct simulated_laser *laser, double swing, double weather);

void laser_remove_thermometer(struct simulated_laser *laser);

/* Removes the samples from `from` up to, but not including, `to`. Later samples then no longer have
 * their day as their index. */
void laser_remove_days(struct simulated_laser *laser, size_t from, size_t to);

/* Returns the factor by which an output multiplies a pump's current. */
double pump_load_factor(double dbm);

/* These convert between days and hours since 1970. */
double hour_of_day(double day);
double day_of_hour(double hours);

/* The record points into the laser. The laser was installed on day 0. */
struct laser_record laser_record_of(const struct simulated_laser *laser);

/* Estimates the ratio under the prior of the laser's class. The caller frees the estimate. */
struct ageing laser_estimate(const struct simulated_laser *laser);

/* Assesses the laser. `peers` and the previous assessment, `before`, may each be NULL. */
struct assessment laser_assess(const struct simulated_laser *laser, const struct peers *peers,
                               const struct assessment *before);

#endif
