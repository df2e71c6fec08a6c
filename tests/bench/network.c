#include "network.h"

#include <math.h>
#include <stdlib.h>

#include "base/alloc.h"
#include "base/random.h"

#define YEAR 365.25 /* days */

/* An amplifier is full at this many channels and this output, in mW. */
#define CHANNELS 80
#define FULL_OUTPUT 100.0

/* What a laser has to do on one day. */
struct conditions {
    double temperature; /* Celsius */
    double output;      /* mW */
    double span_loss;   /* dB above the design */
    double channels;
    double share; /* This pump's share of the work, relative to an even one. */
};

struct simulation {
    const struct equipment *equipment;
    uint64_t seed;
    int days;
    struct conditions *conditions; /* One for each day. */

    /* The laser's own properties. */
    double threshold_current, drive_current; /* mA, when new, at full load and 35 Celsius. */
    double threshold_kelvin, drive_kelvin;   /* The characteristic temperatures. */
    double per_db;                           /* More pump power for each dB of span loss. */
    double meter_drift;                      /* The output meter's error, in dB for each kelvin. */
};

static double between(struct simulation *s, double low, double high)
{
    return random_between(&s->seed, low, high);
}

static double normal(struct simulation *s)
{
    return random_normal(&s->seed);
}

static bool happens(struct simulation *s, double times_a_year)
{
    return between(s, 0, YEAR) < times_a_year;
}

static bool is_amplifier(const struct simulation *s)
{
    return s->equipment->kind == KIND_EDFA;
}

/* Amplifiers stand in huts, whose cooling fails at times. Other lasers may be outdoors, and meet
 * heat waves. */
static void simulate_temperature(struct simulation *s)
{
    double mean = between(s, 28, 40);
    double swing = is_amplifier(s) ? between(s, 1, 7) : between(s, 1, 14);
    double phase = between(s, 0, 2 * M_PI);
    double weather = 0;
    double heat = 0;
    int heat_ends = 0;

    for (int day = 0; day < s->days; day++) {
        double season = sin(phase + 2 * M_PI * day / YEAR);

        weather = 0.85 * weather + (0.2 + swing / 10) * normal(s);
        if (happens(s, 1.5 * (1 + season))) {
            heat = is_amplifier(s) ? between(s, 5, 15) : between(s, 3, 8);
            heat_ends = day + (int)between(s, 1, 12);
        }
        heat *= day < heat_ends ? 1 : 0.5;
        s->conditions[day].temperature =
            mean + swing * (season + 0.2 * season * season) + weather + heat;
    }
}

/* Channels come and go, traffic is rerouted for some days, fibres are spliced and grow lossy, and
 * the pumps are rebalanced. Some amplifiers gain a channel every few weeks. */
static void simulate_load(struct simulation *s)
{
    bool is_growing = between(s, 0, 1) < s->equipment->growing_share;
    double channels = floor(between(s, 6, is_growing ? 30 : 70));
    double creep = between(s, 0, 0.1) / YEAR;
    double seasonal_loss = between(s, 0, 0.01);
    double loss = 0;
    double share = 1;
    double rerouted = 0;
    int reroute_ends = 0;

    for (int day = 0; day < s->days; day++) {
        struct conditions *today = &s->conditions[day];

        if (happens(s, is_growing ? 14 : 1))
            channels += is_growing ? 1 : round(between(s, -6, 10));
        if (happens(s, 1)) {
            rerouted = round(between(s, -10, 16));
            reroute_ends = day + (int)between(s, 1, 20);
        }
        if (happens(s, 0.5))
            loss = fmin(loss + between(s, 0.1, 1.2), 2);
        if (happens(s, 0.2))
            share = between(s, 0.8, 1);
        channels = fmin(fmax(channels, 4), CHANNELS);
        today->channels = fmin(fmax(channels + (day < reroute_ends ? rerouted : 0), 2), CHANNELS);
        today->output = FULL_OUTPUT * (today->channels + 1) / (CHANNELS + 1);
        today->span_loss = loss + creep * day + seasonal_loss * (today->temperature - 30);
        today->share = share;
    }
}

/* Wear raises the threshold current about twice as fast as the drive current. */
static double current_of(const struct simulation *s, const struct conditions *c, double wear)
{
    double warmth = c->temperature - 35;
    double load = 1;

    if (is_amplifier(s))
        load = c->share * (0.06 + 0.94 * pow(c->output / FULL_OUTPUT, 1.08)) *
               (1 + s->per_db * (c->span_loss - 2.5));
    return s->threshold_current * exp(warmth / s->threshold_kelvin) * (1 + 1.8 * wear) +
           s->drive_current * exp(warmth / s->drive_kelvin) * load * (1 + 0.9 * wear);
}

static void choose_laser(struct simulation *s, double limits[LIMITS])
{
    bool cooled = is_amplifier(s);

    s->threshold_current = (cooled ? 35 : 8) * between(s, 0.85, 1.15);
    s->drive_current = (cooled ? 470 : 12) * between(s, 0.9, 1.05);
    s->threshold_kelvin = cooled ? between(s, 300, 900) : between(s, 40, 65);
    s->drive_kelvin = cooled ? between(s, 600, 3000) : between(s, 90, 200);
    s->per_db = between(s, 0.02, 0.08);
    s->meter_drift = between(s, -1, 1) * (cooled ? 0.002 : 0.015);
    limits[LIMIT_BOL] = cooled ? 550 : 46;
    limits[LIMIT_THRESHOLD] = cooled ? 620 : 60;
    limits[LIMIT_MAX] = cooled ? 670 : 70;
}

/* Returns the wear at which the ratio is at its limit, under the last day's conditions. */
static double wear_at_limit(const struct simulation *s, const double limits[LIMITS])
{
    const struct conditions *last = &s->conditions[s->days - 1];
    double gain = current_of(s, last, 1) / current_of(s, last, 0) - 1;

    return (limits[LIMIT_THRESHOLD] / limits[LIMIT_BOL] - 1) / gain;
}

/* Returns each day's wear, which has an early part that saturates and a part that wanders. */
static double *simulate_wear(struct simulation *s, enum fate fate, const double limits[LIMITS])
{
    double *wear = xcalloc((size_t)s->days, sizeof *wear);
    double early_share = between(s, 0, 0.4);
    double early_days = between(s, 60, 300);
    double power = fate == FATE_DUE ? between(s, 0.8, 2) : 1;
    double life = fate == FATE_DUE ? s->days + between(s, 10, 180) : 3 * YEAR;
    double total = fate == FATE_DUE ? wear_at_limit(s, limits) : between(s, 0.003, 0.035);
    double runaway_days = between(s, 10, 40);
    double runaway = between(s, 0.15, 0.5);
    double wander = 0;

    for (int day = 0; day < s->days; day++) {
        double doomed = 1 - (s->days + 2 - day) / runaway_days;

        wander = 0.98 * wander + 0.0002 * normal(s);
        wear[day] = wander + total * (early_share * -expm1(-day / early_days) +
                                      (1 - early_share) * pow(day / life, power));
        if (fate == FATE_SUDDEN && doomed > 0)
            wear[day] += runaway * expm1(2 * doomed) / expm1(2);
    }
    return wear;
}

static double metered(double value, double resolution, bool reported)
{
    return reported ? resolution * round(value / resolution) : NAN;
}

static struct sample read_meters(struct simulation *s, int day, double current, double lost_db)
{
    const struct equipment *equipment = s->equipment;
    const struct conditions *today = &s->conditions[day];
    double output = is_amplifier(s) ? 10 * log10(today->output) : 2;
    double input = is_amplifier(s) ? 10 * log10(today->channels) - 20 - today->span_loss : -20;

    output += s->meter_drift * (today->temperature - 35) + 0.02 * normal(s) - lost_db;
    return (struct sample){
        .hours = 24.0 * day,
        .current = metered(current, equipment->resolution, true),
        .temperature = metered(today->temperature + 0.4 * normal(s), 1, equipment->has_temperature),
        .output_power = metered(output, 0.1, equipment->has_output),
        .input_power = metered(input + 0.04 * normal(s), 0.1, equipment->has_input),
    };
}

static void take_readings(struct simulation *s, enum fate fate, struct network_laser *laser)
{
    double *wear = simulate_wear(s, fate, laser->limits);
    double noise_sd = between(s, 0.0005, 0.004);
    double fade = fate == FATE_FADING ? between(s, 1, 3) : 0;
    double noise = 0;
    int gap_ends = 0;

    for (int day = 0; day < s->days; day++) {
        double current = current_of(s, &s->conditions[day], fate == FATE_FADING ? 0 : wear[day]);

        noise = 0.5 * noise + 0.87 * noise_sd * normal(s);
        current *= 1 + noise + (happens(s, 2) ? 0.05 * normal(s) : 0);
        if (happens(s, 0.5) && day + 60 < s->days)
            gap_ends = day + (int)between(s, 2, 45);
        if (day >= gap_ends && !happens(s, 7))
            VEC_PUSH(laser->samples,
                     read_meters(s, day, current, fade * pow((double)day / s->days, 2)));
    }
    free(wear);
}

void network_simulate(const struct equipment *equipment, enum fate fate, int days, uint64_t seed,
                      struct network_laser *laser)
{
    struct simulation s = { .equipment = equipment,
                            .seed = seed,
                            .days = days,
                            .conditions = xcalloc((size_t)days, sizeof *s.conditions) };

    choose_laser(&s, laser->limits);
    simulate_temperature(&s);
    simulate_load(&s);

    /* An amplifier at constant current does not follow its load. */
    for (int day = 1; day < days && fate == FATE_FADING; day++) {
        double temperature = s.conditions[day].temperature;

        s.conditions[day] = s.conditions[0];
        if (!is_amplifier(&s))
            s.conditions[day].temperature = temperature;
    }
    take_readings(&s, fate, laser);
    free(s.conditions);
}
