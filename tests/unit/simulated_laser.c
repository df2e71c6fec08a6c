#include "simulated_laser.h"

#include "base/random.h"
#include "check.h"

double hour_of_day(double day)
{
    return FIRST_HOUR + 24 * day;
}

double day_of_hour(double hours)
{
    return (hours - FIRST_HOUR) / 24;
}

void laser_start(struct simulated_laser *laser, enum kind kind, double current, double noise,
                 size_t days, uint64_t seed)
{
    assert_true(days <= MAX_SIMULATED_DAYS);
    *laser = (struct simulated_laser){
        .n = days, .kind = kind, .stated = { NAN, NAN, NAN }, .seed = seed
    };
    for (size_t day = 0; day < days; day++) {
        double reading = current * (1 + noise * random_normal(&laser->seed));

        laser->samples[day] = (struct sample){ hour_of_day((double)day), reading, NAN, NAN, NAN };
    }
}

void laser_start_pump(struct simulated_laser *laser, size_t days)
{
    laser_start(laser, KIND_EDFA, PUMP_MA, 0.001, days, 1);
}

void laser_state_limits(struct simulated_laser *laser, double bol, double threshold, double max)
{
    laser->stated[LIMIT_BOL] = bol;
    laser->stated[LIMIT_THRESHOLD] = threshold;
    laser->stated[LIMIT_MAX] = max;
}

void laser_wear(struct simulated_laser *laser, size_t from, double per_day)
{
    for (size_t day = from; day < laser->n; day++)
        laser->samples[day].current *= 1 + per_day * (double)(day - from);
}

void laser_step(struct simulated_laser *laser, size_t from, double factor)
{
    for (size_t day = from; day < laser->n; day++)
        laser->samples[day].current *= factor;
}

double pump_load_factor(double dbm)
{
    return 1 - PUMP_LOAD_SHARE + PUMP_LOAD_SHARE * pow(10, (dbm - PUMP_DBM) / 10);
}

void laser_set_output(struct simulated_laser *laser, size_t day, double dbm)
{
    laser->samples[day].output_power = dbm;
    laser->samples[day].current *= pump_load_factor(dbm);
}

void laser_set_input(struct simulated_laser *laser, size_t day, double dbm)
{
    laser->samples[day].input_power = dbm;
    laser->samples[day].current *= exp(PUMP_PER_DB * (PUMP_INPUT_DBM - dbm));
}

void laser_set_temperature(struct simulated_laser *laser, size_t day, double celsius)
{
    double per_kelvin = laser->kind == KIND_EDFA ? PUMP_PER_KELVIN : UNCOOLED_PER_KELVIN;

    laser->samples[day].temperature = celsius;
    laser->samples[day].current *= exp(per_kelvin * (celsius - ROOM_CELSIUS));
}

void laser_change_output(struct simulated_laser *laser, size_t from, double dbm)
{
    for (size_t day = 0; day < laser->n; day++)
        laser_set_output(laser, day, day < from ? PUMP_DBM : dbm);
}

void laser_add_seasons(struct simulated_laser *laser, double swing, double weather)
{
    for (size_t day = 0; day < laser->n; day++) {
        double season = ROOM_CELSIUS - swing * cos(2 * M_PI * (double)day / 365);

        laser_set_temperature(laser, day, season + weather * random_normal(&laser->seed));
    }
}

void laser_remove_thermometer(struct simulated_laser *laser)
{
    for (size_t i = 0; i < laser->n; i++)
        laser->samples[i].temperature = NAN;
}

void laser_remove_days(struct simulated_laser *laser, size_t from, size_t to)
{
    memmove(laser->samples + from, laser->samples + to, (laser->n - to) * sizeof *laser->samples);
    laser->n -= to - from;
}

struct laser_record laser_record_of(const struct simulated_laser *laser)
{
    struct laser_record record = { .samples = laser->samples,
                                   .n = laser->n,
                                   .clock = &laser->clock,
                                   .kind = laser->kind,
                                   .installed = FIRST_HOUR,
                                   .design_life = DESIGN_LIFE };

    memcpy(record.stated, laser->stated, sizeof record.stated);
    return record;
}

struct ageing laser_estimate(const struct simulated_laser *laser)
{
    enum laser_class class = laser_class_of(laser->kind);
    struct response prior = response_prior(class);
    struct ageing ageing = { 0 };

    ageing_estimate(laser->samples, laser->n, class, &prior, &ageing);
    return ageing;
}

struct assessment laser_assess(const struct simulated_laser *laser, const struct peers *peers,
                               const struct assessment *before)
{
    static struct peers no_peers;
    struct laser_record record = laser_record_of(laser);
    struct assessment assessment = { .forecast = laser_forecast_none() };

    if (before)
        assessment = *before;
    if (!peers) {
        peers_learn(&no_peers, laser->kind, DESIGN_LIFE);
        peers = &no_peers;
    }
    assess(&record, peers, &assessment);
    return assessment;
}
