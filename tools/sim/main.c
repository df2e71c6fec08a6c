/* lifetime-sim: reads the command line, builds a world, and serves it. */
#include <getopt.h>
#include <math.h>
#include <stdio.h>
#include <time.h>

#include "base/units.h"
#include "sim/history.h"
#include "sim/serve.h"
#include "text/number.h"

enum { EXIT_USAGE = 2 };
enum setting { AMPLIFIERS, OLTS, ONUS, BASE_STATIONS, SEED, SPEED, PORT, SETTINGS };

static const char usage[] =
    "Usage: lifetime-sim [OPTION...]\n"
    "Serves simulated equipment over SNMP v1 and v2c on 127.0.0.1, until it is interrupted.\n"
    "\n"
    "  --amplifiers N     NSCRTV amplifiers (default 6); the first is past its threshold\n"
    "  --olts N           Huawei OLTs (default 1)\n"
    "  --onus N           ONUs behind each OLT (default 16)\n"
    "  --base-stations N  base stations that speak RFC 7460 (default 3)\n"
    "  --seed N           the same seed gives the same fleet (default 1)\n"
    "  --speed N          sleep and age N times as fast as real time (default 1)\n"
    "  --port N           the first agent's port; 0 takes any that are free (default 16100)\n"
    "  --config FILE      write a config with which lifetimed polls this fleet\n"
    "  --history FILE     write the years that the fleet has behind it, for lifetimectl import\n"
    "  --help, --version\n"
    "\n"
    "Example: lifetime-sim --config sim.yaml, and then lifetimed -c sim.yaml\n";

static const struct option options[] = {
    { "amplifiers", required_argument, NULL, AMPLIFIERS },
    { "olts", required_argument, NULL, OLTS },
    { "onus", required_argument, NULL, ONUS },
    { "base-stations", required_argument, NULL, BASE_STATIONS },
    { "seed", required_argument, NULL, SEED },
    { "speed", required_argument, NULL, SPEED },
    { "port", required_argument, NULL, PORT },
    { "config", required_argument, NULL, 'c' },
    { "history", required_argument, NULL, 'H' },
    { "help", no_argument, NULL, 'h' },
    { "version", no_argument, NULL, 'V' },
    { NULL, 0, NULL, 0 },
};

static bool read_setting(enum setting which, const char *text, unsigned *settings)
{
    static const unsigned most[SETTINGS] = { 5000, 1000, 8192, 5000, UINT32_MAX, 100000000, 50000 };
    unsigned least = which == SPEED;
    double value;

    if (number_parse(text, &value) && value >= least && value <= most[which] &&
        value == floor(value)) {
        settings[which] = (unsigned)value;
        return true;
    }
    fprintf(stderr, "lifetime-sim: --%s is \"%s\"; use a whole number from %u to %u\n",
            options[which].name, text, least, most[which]);
    return false;
}

static int run(const unsigned *settings, const char *config_path, const char *history_path)
{
    struct world world = { .seed = settings[SEED], .speed = settings[SPEED] };
    struct diag err = { 0 };

    for (unsigned n = 1; n <= settings[AMPLIFIERS]; n++)
        equipment_add_amplifier(&world, n);
    for (unsigned n = 1; n <= settings[OLTS]; n++)
        equipment_add_olt(&world, n, settings[ONUS]);
    for (unsigned n = 1; n <= settings[BASE_STATIONS]; n++)
        equipment_add_base_station(&world, n);
    if ((history_path && history_write(&world, history_path, time(NULL) * SECOND, &err) < 0) ||
        serve(&world, settings[PORT], config_path, &err) < 0)
        fprintf(stderr, "lifetime-sim: %s\n", err.text);
    equipment_free(&world);
    return diag_failed(&err) ? EXIT_FAILURE : EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
    unsigned settings[SETTINGS] = { 6, 1, 16, 3, 1, 1, 16100 };
    const char *config_path = NULL, *history_path = NULL;

    for (int option; (option = getopt_long(argc, argv, "h", options, NULL)) != -1;) {
        if (option == 'h' || option == 'V') {
            fputs(option == 'h' ? usage : "lifetime-sim " PACKAGE_VERSION "\n", stdout);
            return EXIT_SUCCESS;
        }
        if (option == 'c')
            config_path = optarg;
        else if (option == 'H')
            history_path = optarg;
        else if (option >= SETTINGS || !read_setting((enum setting)option, optarg, settings))
            return EXIT_USAGE;
    }
    if (optind < argc) {
        fprintf(stderr, "lifetime-sim: unexpected \"%s\"; see --help\n", argv[optind]);
        return EXIT_USAGE;
    }
    return run(settings, config_path, history_path);
}
