/* Scores the wear alarms on the simulated network of network.h. Run it with `make bench-alarms`.
 *
 *     alarms-bench [SEED [GROUPS [WORD]]]
 *
 * Each row has GROUPS groups of 30 lasers that are each other's peers. Healthy lasers are assessed
 * on every day of three years, as the daemon would assess them, and every alarm is counted.
 * A WORD picks the rows whose names contain it. */
#include <stdio.h>
#include <string.h>

#include "base/units.h"
#include "model/assess.h"
#include "model/wear_rules.h"
#include "network.h"

#define LIFE (10 * HOURS_PER_YEAR)
#define LEAD_TIME HOURS_PER_YEAR

enum {
    GROUP = 30,
    DAYS = 3 * 365,
    DAYS_PER_LEARNING = 30, /* The daemon learns from the peers anew each time, which is slower. */
    DEFAULT_GROUPS = 4,
};

struct watched_laser {
    struct network_laser laser;
    size_t seen; /* The number of samples that have been read. */
    struct assessment assessment;
    bool raised;
};

/* The lasers of one group. Every other one has stated limits. */
struct group {
    const struct equipment *equipment;
    struct watched_laser lasers[GROUP];
    struct peers peers;
};

struct score {
    double laser_years;
    int false_alarms, suspect_steps;
    int missed[FATE_FADING + 1], tried[FATE_FADING + 1];
};

static void watch(struct watched_laser *watched, const struct equipment *equipment, enum fate fate,
                  int days, uint64_t seed, bool stated)
{
    *watched = (struct watched_laser){ .assessment.forecast = laser_forecast_none() };
    network_simulate(equipment, fate, days, seed, &watched->laser);
    if (!stated)
        memcpy(watched->laser.limits, wear_no_limits, sizeof watched->laser.limits);
}

/* Returns false if nothing new was read. */
static bool read_until(struct watched_laser *watched, int day)
{
    size_t before = watched->seen;

    while (watched->seen < watched->laser.samples.n &&
           watched->laser.samples.at[watched->seen].hours <= 24.0 * day)
        watched->seen++;
    return watched->seen > before;
}

static struct laser_record record_of(const struct group *group, const struct watched_laser *watched)
{
    static const struct lit_clock always_lit;
    struct laser_record record = { .samples = watched->laser.samples.at,
                                   .n = watched->seen,
                                   .clock = &always_lit,
                                   .kind = group->equipment->kind,
                                   .design_life = LIFE };

    memcpy(record.stated, watched->laser.limits, sizeof record.stated);
    return record;
}

static void learn(struct group *group)
{
    peers_clear(&group->peers);
    for (size_t i = 0; i < GROUP; i++) {
        struct laser_record record = record_of(group, &group->lasers[i]);

        peers_add(&group->peers, &record);
    }
    peers_learn(&group->peers, group->equipment->kind, LIFE);
}

/* The rule about raw readings is left out, so only the estimator can raise an alarm. */
static enum wear_rule judge(const struct group *group, struct watched_laser *watched, int day)
{
    struct laser_record record = record_of(group, watched);
    struct wear_facts facts = {
        .forecast = &watched->assessment.forecast,
        .signs = &watched->assessment.signs,
        .ratio_limit_stated = wear_ratio_limit(record.stated, record.kind).stated,
        .now = 24.0 * day,
        .lead_time = LEAD_TIME,
        .raised = watched->raised,
    };

    assess(&record, &group->peers, &watched->assessment);

    enum wear_rule rule = wear_rules_apply(&facts).rule;

    watched->raised = rule != RULE_NONE;
    return rule;
}

static void replay_day(struct group *group, int day, struct score *score)
{
    if (day % DAYS_PER_LEARNING == 0 || day < DAYS_PER_LEARNING)
        learn(group);
    for (struct watched_laser *watched = group->lasers; watched < group->lasers + GROUP;
         watched++) {
        const float *signs = watched->assessment.signs.value;
        bool was_raised = watched->raised;
        float last_step = signs[SIGN_STEP_TIME];

        if (!read_until(watched, day))
            continue;

        enum wear_rule rule = judge(group, watched, day);

        if (rule != RULE_NONE && !was_raised) {
            const struct laser_forecast *forecast = &watched->assessment.forecast;

            score->false_alarms++;
            fprintf(stderr,
                    "Laser %td raised a false alarm on day %d, by rule %d, at a ratio of %.3f.\n",
                    watched - group->lasers, day, rule, forecast->level / forecast->baseline);
        }
        if (signs[SIGN_STEP_TIME] > last_step && signs[SIGN_STEP_TIME] > 24.0 * (day - 7))
            score->suspect_steps++;
    }
}

/* Each failing laser is assessed once, on the last day, among the group's healthy lasers. */
static void try_failures(const struct group *group, enum fate fate, uint64_t seed,
                         struct score *score)
{
    for (uint64_t i = 0; i < GROUP; i++) {
        struct watched_laser watched;
        int days = DAYS - 20 * (int)i;

        watch(&watched, group->equipment, fate, days, seed + i, i % 2);
        read_until(&watched, days);
        score->tried[fate]++;
        if (judge(group, &watched, days) == RULE_NONE)
            score->missed[fate]++;
        VEC_FREE(watched.laser.samples);
    }
}

static void score_group(const struct equipment *equipment, uint64_t seed, struct score *score)
{
    struct group *group = xcalloc(1, sizeof *group);

    group->equipment = equipment;
    for (uint64_t i = 0; i < GROUP; i++)
        watch(&group->lasers[i], equipment, FATE_HEALTHY, DAYS, seed + i, i % 2);
    for (int day = 0; day < DAYS; day++)
        replay_day(group, day, score);
    score->laser_years += GROUP * DAYS * 24 / HOURS_PER_YEAR;
    for (enum fate fate = FATE_DUE; fate <= FATE_FADING; fate++)
        if (fate != FATE_FADING || equipment->has_output)
            try_failures(group, fate, seed + (uint64_t)fate * GROUP, score);
    for (size_t i = 0; i < GROUP; i++)
        VEC_FREE(group->lasers[i].laser.samples);
    peers_clear(&group->peers);
    free(group);
}

static void print_row(const char *name, const struct score *score)
{
    printf("%-34s %6.0f %6d %8.2f", name, score->laser_years, score->false_alarms,
           score->suspect_steps / score->laser_years);
    for (enum fate fate = FATE_DUE; fate <= FATE_FADING; fate++)
        printf(" %5d/%-4d", score->missed[fate], score->tried[fate]);
    printf("\n");
    fflush(stdout);
}

static void add_score(struct score *total, const struct score *score)
{
    total->laser_years += score->laser_years;
    total->false_alarms += score->false_alarms;
    total->suspect_steps += score->suspect_steps;
    for (enum fate fate = FATE_DUE; fate <= FATE_FADING; fate++) {
        total->missed[fate] += score->missed[fate];
        total->tried[fate] += score->tried[fate];
    }
}

int main(int argc, char **argv)
{
    static const struct equipment rows[] = {
        { "amplifier, all meters", 0.1, 0.3, KIND_EDFA, true, true, true },
        { "amplifier, whole mA, no input", 1, 0.3, KIND_EDFA, true, true, false },
        { "amplifier, no thermometer", 0.1, 0.3, KIND_EDFA, false, true, true },
        { "amplifier, current alone", 0.1, 0, KIND_EDFA, false, false, false },
        { "uncooled, all meters", 0.002, 0, KIND_ONU, true, true, true },
        { "uncooled, whole mA", 1, 0, KIND_ONU, true, true, false },
        { "uncooled, no thermometer", 0.1, 0, KIND_ONU, false, true, false },
        { "unknown kind, all meters", 0.01, 0, KIND_OTHER, true, true, true },
    };
    uint64_t seed = 1000003 * (argc > 1 ? strtoull(argv[1], NULL, 10) : 1);
    uint64_t groups = argc > 2 ? strtoull(argv[2], NULL, 10) : DEFAULT_GROUPS;
    struct score total = { 0 };

    printf("Simulated lasers. The healthy ones are replayed day by day.\n\n");
    printf("%-34s %6s %6s %8s %10s %10s %10s\n", "", "laser-", "false", "suspect", "missed",
           "missed", "missed");
    printf("%-34s %6s %6s %8s %10s %10s %10s\n", "equipment", "years", "alarms", "a year", "due",
           "sudden", "fading");
    for (uint64_t row = 0; row < COUNT(rows); row++) {
        struct score score = { 0 };

        if (argc > 3 && !strstr(rows[row].name, argv[3]))
            continue;
        for (uint64_t group = 0; group < groups; group++)
            score_group(&rows[row], seed + 100000 * row + 200 * group, &score);
        print_row(rows[row].name, &score);
        add_score(&total, &score);
    }
    print_row("all", &total);
    printf("\nFalse alarms in 1,000 laser-years: %.2f\n",
           1000 * total.false_alarms / total.laser_years);
    return total.false_alarms > total.laser_years / 1000;
}
