/* lifetime-sim: reads the command line, builds a world, and reports on it or serves it. */
#include <string.h>
#include <time.h>

#include "base/random.h"
#include "base/units.h"
#include "sim/history.h"
#include "sim/serve.h"
#include "sim/studies.h"
#include "text/words.h"

#define COMMON_KEYS "seed", "speed", "port", "config", "history", "serve", "json"

enum { EXIT_USAGE = 2 };

static const char usage[] =
    "Usage: lifetime-sim [STUDY] [OPTION...]\n"
    "Simulates equipment. A study prints its results; the others serve SNMP v1 and v2c on\n"
    "127.0.0.1 until they are interrupted.\n"
    "\n"
    "backbone     WPA-LR routing on COST239\n"
    "             --load ERLANG (75), --alpha X (0.5), --requests N (300000)\n"
    "cellular     33 base stations through day and night\n"
    "             --load SHARE of their capacity at the peak (0.9), --days N (30)\n"
    "access       80 ONUs behind an OLT\n"
    "             --load SHARE of the peak hour in use (0.6), --idle-minutes N (15), --days N "
    "(30)\n"
    "replacement  four strategies on a 1,000 km link, or on --sites FILE and --links FILE\n"
    "             --depots SITE,SITE, --years N (30), --runs N, --threshold MA (660),\n"
    "             --window DURATION (1y), --penalty N an hour (1200), --fit N (2850),\n"
    "             --fibre-fit N a km (380.22), --splice-hours N (12)\n"
    "demo         the devices of all four\n"
    "fleet        the default: --amplifiers N (6), of which the first is past its threshold,\n"
    "             --olts N (1), --onus N behind each (16), --base-stations N (3)\n"
    "\n"
    "  --history FILE  write the devices' past, for lifetimectl import\n"
    "  --serve         serve a study's devices\n"
    "  --config FILE   the same, and write a config with which lifetimed polls them\n"
    "  --port N        the first agent's port; 0 takes any that are free (default 16100)\n"
    "  --speed N       sleep and age N times as fast as real time (default 1)\n"
    "  --seed N        the same seed gives the same run (default 1)\n"
    "  --json, --help, --version\n"
    "\n"
    "Examples: lifetime-sim backbone --load 75 --alpha 1\n"
    "          lifetime-sim --config sim.yaml, and then lifetimed -c sim.yaml\n";

static unsigned count_option(const struct study_context *context, const char *key, int fallback,
                             int max)
{
    return (unsigned)yaml_int(yaml_get(context->options, key), fallback, 0, max, context->err);
}

/* Builds the default fleet. The first amplifier is past its threshold, the second is close to it,
 * and every third amplifier sleeps. */
static json_t *build_fleet(const struct study_context *context)
{
    struct world *world = context->world;

    for (unsigned n = 1; n <= count_option(context, "amplifiers", 6, 5000); n++) {
        struct sim_unit *unit =
            equipment_add_amplifier(world, arena_printf(&world->arena, "ila-%02u", n))->unit;

        if (n == 1)
            unit->age = 0.92 * unit->life;
        if (n == 2)
            unit->age = 0.8 * unit->life;
        if (n % 3 == 0)
            unit->sleep_share = random_between(&world->seed, 0.2, 0.5);
    }
    for (unsigned n = 1; n <= count_option(context, "olts", 1, 1000); n++)
        equipment_add_olt(world, n, count_option(context, "onus", 16, 8192));
    for (unsigned n = 1; n <= count_option(context, "base-stations", 3, 5000); n++)
        equipment_add_base_station(world, n);
    return NULL;
}

static json_t *build_demo(const struct study_context *context)
{
    struct yaml input = { .type = YAML_MAP };
    struct study_context part = *context;

    part.options = &input;
    yaml_add(&input, "requests", "30000", &context->world->arena);
    study_neglected_link(context->world);
    json_decref(study_backbone(&part));
    json_decref(study_cellular(&part));
    json_decref(study_access(&part));
    return NULL;
}

static const char *const study_names[] = { "fleet",  "demo",        "backbone", "cellular",
                                           "access", "replacement", NULL };

/* The studies, in the order of study_names. */
static const struct study {
    json_t *(*run)(const struct study_context *context);
    void (*print)(const json_t *results); /* NULL if the study has no results and is only served. */
    const char *const *keys;              /* The options that the study accepts. */
} studies[] = {
    { build_fleet, NULL, WORDS(COMMON_KEYS, "amplifiers", "olts", "onus", "base-stations") },
    { build_demo, NULL, WORDS(COMMON_KEYS) },
    { study_backbone, study_print_sleep, WORDS(COMMON_KEYS, "load", "alpha", "requests") },
    { study_cellular, study_print_sleep, WORDS(COMMON_KEYS, "load", "days") },
    { study_access, study_print_sleep, WORDS(COMMON_KEYS, "load", "days", "idle-minutes") },
    { study_replacement, study_print_replacement,
      WORDS(COMMON_KEYS, "sites", "links", "depots", "years", "runs", "threshold", "window",
            "penalty", "fit", "fibre-fit", "splice-hours") },
};

/* Adds the options to the map, and returns the name of the study, or NULL if none is named. */
static const char *read_arguments(char **args, struct yaml *options, struct arena *arena,
                                  struct diag *err)
{
    const char *study = NULL;

    for (; *args; args++) {
        const char *text = *args + strspn(*args, "-");
        const char *equals = strchr(text, '=');
        const char *name = arena_strndup(arena, text, strcspn(text, "="));
        bool flag = words_find(WORDS("serve", "json", "help", "h", "version"), name) >= 0;
        bool is_operand = text == *args;

        if (is_operand && !study) {
            study = text;
        } else if (is_operand) {
            diag_fail(err, NOWHERE, "unexpected \"%.40s\"; see --help", text);
        } else if (flag) {
            yaml_add(options, name, "true", arena);
        } else if (equals) {
            yaml_add(options, name, equals + 1, arena);
        } else if (args[1]) {
            args++;
            yaml_add(options, name, *args, arena);
        } else {
            diag_fail(err, NOWHERE, "--%.40s is unknown, or lacks its value; see --help", name);
        }
    }
    return study;
}

static void print_results(const struct study *study, json_t *results, bool as_json)
{
    if (as_json) {
        json_dumpf(results, stdout, JSON_INDENT(2) | JSON_REAL_PRECISION(12));
        putchar('\n');
    } else {
        study->print(results);
    }
}

static int run(const struct study *study, const struct study_context *context)
{
    const struct yaml *options = context->options;
    struct world *world = context->world;
    struct diag *err = context->err;
    const char *config = yaml_text(yaml_get(options, "config"), NULL, err);
    const char *history = yaml_text(yaml_get(options, "history"), NULL, err);
    unsigned port = count_option(context, "port", 16100, 50000);

    world->seed = (uint64_t)study_number(context, "seed", 1, 0, UINT32_MAX);
    world->speed = study_number(context, "speed", 1, 1, 1e8);

    json_t *results = diag_failed(err) ? NULL : study->run(context);

    if (results && !diag_failed(err))
        print_results(study, results, yaml_get(options, "json"));
    json_decref(results);
    if (diag_failed(err))
        return EXIT_USAGE;
    if (history && history_write(world, history, time(NULL) * SECOND, err) < 0)
        return EXIT_FAILURE;

    bool wants_serving = !study->print || config || yaml_get(options, "serve");

    if (wants_serving && serve(world, port, config, err) < 0)
        return EXIT_FAILURE;
    return EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
    struct yaml options = { .type = YAML_MAP, .key = "the options" };
    struct world world = { 0 };
    struct diag err = { 0 };
    const char *name = read_arguments(argc > 0 ? argv + 1 : argv, &options, &world.arena, &err);
    int which = name ? words_find(study_names, name) : 0;
    int code = EXIT_USAGE;

    if (yaml_get(&options, "help") || yaml_get(&options, "h") || yaml_get(&options, "version")) {
        fputs(yaml_get(&options, "version") ? "lifetime-sim " PACKAGE_VERSION "\n" : usage, stdout);
        code = EXIT_SUCCESS;
    } else if (which < 0) {
        words_fail(&err, NOWHERE, "study", name, study_names);
    } else if (yaml_is_map(&options, studies[which].keys, &err) && !diag_failed(&err)) {
        struct config *defaults = config_load(NULL, &err);
        struct study_context context = {
            .world = &world, .options = &options, .defaults = defaults, .err = &err
        };

        code = defaults ? run(&studies[which], &context) : EXIT_FAILURE;
        config_free(defaults);
    }
    if (code != EXIT_SUCCESS)
        fprintf(stderr, "lifetime-sim: %s\n", err.text);
    equipment_free(&world);
    return code;
}
