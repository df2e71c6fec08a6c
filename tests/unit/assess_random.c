/* Assesses random, hostile histories, and checks what must hold for every assessment. */
#include "check.h"

#include "base/random.h"
#include "simulated_laser.h"

enum { HISTORIES = 1000, MAX_SAMPLES = 60, PEERS = 8 };

static struct simulated_laser laser;
static struct peers peers;

static bool one_in(uint64_t *seed, uint64_t n)
{
    return random_next(seed) % n == 0;
}

#define PICK(seed, values) ((values)[random_next(seed) % COUNT(values)])

/* Returns the hours from one sample to the next. */
static double random_interval(uint64_t *seed, double usual)
{
    static const double intervals[] = { 0, 0.001, 24, 24 * 30, 5 * HOURS_PER_YEAR };

    return one_in(seed, 8) ? PICK(seed, intervals) : usual;
}

/* Fills in a condition that is missing, constant or noisy, and may have gaps and huge values. */
static void random_condition(uint64_t *seed, double typical, double values[MAX_SAMPLES])
{
    static const double scatters[] = { NAN, 0, 0.1, 3 };
    static const double oddities[] = { NAN, NAN, 0, -40, 200, -273, 65535, -32768, 1e30 };
    double scatter = PICK(seed, scatters);
    bool has_oddities = one_in(seed, 3);

    for (size_t i = 0; i < MAX_SAMPLES; i++) {
        values[i] = typical + scatter * random_normal(seed);
        if (has_oddities && one_in(seed, 5))
            values[i] = PICK(seed, oddities);
    }
}

static void random_history(uint64_t seed, enum kind kind)
{
    static const double currents[] = { 0.6, 10, 550, 90000 };
    static const double noises[] = { 0, 0.001, 0.05, 1 };
    static const double growths[] = { 0, 0, 0.001, 0.03, -0.03 };
    static const double intervals[] = { 0, 1, 24, 24, 24, 24 * 90 };
    double current = PICK(&seed, currents);
    double noise = PICK(&seed, noises);
    double growth = PICK(&seed, growths);
    double interval = PICK(&seed, intervals);
    double hours = FIRST_HOUR;
    double conditions[3][MAX_SAMPLES];

    laser_start(&laser, kind, current, 0, 1 + random_next(&seed) % MAX_SAMPLES, seed);
    if (one_in(&seed, 2))
        laser_state_limits(&laser, one_in(&seed, 2) ? current : NAN, 1.2 * current, 1.5 * current);
    random_condition(&seed, ROOM_CELSIUS, conditions[0]);
    random_condition(&seed, PUMP_DBM, conditions[1]);
    random_condition(&seed, PUMP_INPUT_DBM, conditions[2]);
    for (size_t i = 0; i < laser.n; i++) {
        laser.samples[i] = (struct sample){ hours, current * exp(noise * random_normal(&seed)),
                                            conditions[0][i], conditions[1][i], conditions[2][i] };
        hours += random_interval(&seed, interval);
        current *= one_in(&seed, 30) ? random_between(&seed, 0.3, 3) : 1 + growth;
    }
}

/* Returns what is wrong with an assessment, or NULL. */
static const char *find_fault(const struct assessment *assessment)
{
    const struct laser_forecast *forecast = &assessment->forecast;
    double ratio = (double)forecast->level / forecast->baseline;
    bool has_ratio = !isnan(forecast->level) || !isnan(forecast->baseline);
    bool has_times = !isnan(forecast->crossing[1][QUANTILE_50]);

    if ((has_ratio || has_times) && !(isfinite(ratio) && ratio > 0 && forecast->baseline > 0))
        return "the ratio is not a positive number";
    for (size_t limit = 0; limit < 2; limit++) {
        for (enum quantile q = 0; q < QUANTILES; q++) {
            float time = forecast->crossing[limit][q];

            if ((bool)isnan(time) != (bool)isnan(forecast->crossing[limit][QUANTILE_50]))
                return "only some of a limit's quantiles are given";
            if (time < FIRST_HOUR || (q > 0 && time < forecast->crossing[limit][q - 1]))
                return "the quantiles are out of order";
            if (time < forecast->crossing[0][q])
                return "the maximum comes before the first limit";
        }
    }
    for (enum sign sign = 0; sign < SIGNS; sign++)
        if (!isfinite(assessment->signs.value[sign]))
            return "a sign is not finite";
    return NULL;
}

/* Every other group of lasers has peers, whose histories are just as hostile. */
TEST(hostile_histories_give_ordered_quantiles_and_a_positive_ratio)
{
    enum kind kind = KIND_EDFA;

    for (uint64_t seed = 0; seed < HISTORIES; seed++) {
        if (seed % 50 == 0) {
            kind = (enum kind)(seed / 100 % KINDS);
            peers_clear(&peers);
            for (uint64_t i = 0; i < PEERS && seed % 100 != 0; i++) {
                random_history(seed + i, kind);

                struct laser_record record = laser_record_of(&laser);

                peers_add(&peers, &record);
            }
            peers_learn(&peers, kind, DESIGN_LIFE);
        }
        random_history(seed, kind);

        struct assessment got = laser_assess(&laser, &peers, NULL);
        const char *fault = find_fault(&got);

        if (fault)
            fail_msg("seed %u: %s", (unsigned)seed, fault);
    }
    peers_clear(&peers);
}

SUITE(assess_random_suite, CASE(hostile_histories_give_ordered_quantiles_and_a_positive_ratio))
