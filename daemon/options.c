#include "options.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "log.h"
#include "text/words.h"

enum { EXIT_USAGE = 2 };

static const char usage[] =
    "Usage: lifetimed [-c FILE] [--check] [--debug AREA]\n"
    "Watches the wear of network hardware over SNMP. Runs in the foreground, and logs to stderr.\n"
    "\n"
    "  -c, --config FILE  the config (default " DEFAULT_CONFIG ")\n"
    "      --check        check the config and the files that it names, and exit\n"
    "      --debug AREA   log each decision in snmp, fleet, store, alarm or notify; give several\n"
    "                     areas with commas, or all\n"
    "  -h, --help         show this text\n"
    "  -V, --version      show the version\n"
    "\n"
    "SIGHUP reloads the config. SIGTERM and SIGINT save everything and exit.\n"
    "\n"
    "Examples: lifetimed --check -c lifetimed.yaml\n"
    "          lifetimed -c lifetimed.yaml --debug snmp,alarm\n"
    "\n"
    "`lifetimectl status` shows how it is doing. See also lifetimed(8) and lifetimed.yaml(5).\n";

/* Returns false if the name is no area. */
static bool enable_area(const char *name)
{
    bool all = strcasecmp(name, "all") == 0;
    int named = words_find_loosely(debug_area_names, name);

    for (int area = 0; area < DEBUG_AREAS; area++)
        if (all || area == named)
            debug_area_enabled[area] = true;
    return all || named >= 0;
}

static void enable_areas(char *list)
{
    while (list) {
        const char *name = strsep(&list, ",");

        if (enable_area(name))
            continue;
        fprintf(stderr,
                "lifetimed: --debug has no area \"%s\"; use snmp, fleet, store, alarm, notify or "
                "all\n",
                name);
        exit(EXIT_USAGE);
    }
}

struct options options_parse(int argc, char **argv)
{
    static const struct option known[] = {
        { "config", required_argument, NULL, 'c' }, { "check", no_argument, NULL, 'n' },
        { "debug", required_argument, NULL, 'd' },  { "help", no_argument, NULL, 'h' },
        { "version", no_argument, NULL, 'V' },      { NULL, 0, NULL, 0 },
    };
    struct options options = { .config_path = DEFAULT_CONFIG };
    int option;

    while ((option = getopt_long(argc, argv, "c:hV", known, NULL)) != -1) {
        switch (option) {
        case 'c':
            options.config_path = optarg;
            break;
        case 'n':
            options.check_only = true;
            break;
        case 'd':
            enable_areas(optarg);
            break;
        case 'h':
            fputs(usage, stdout);
            exit(EXIT_SUCCESS);
        case 'V':
            puts("lifetimed " PACKAGE_VERSION);
            exit(EXIT_SUCCESS);
        default:
            fputs("See lifetimed --help.\n", stderr);
            exit(EXIT_USAGE);
        }
    }
    if (optind < argc) {
        fprintf(stderr,
                "lifetimed: unexpected \"%s\"; name the config with -c FILE, and separate the "
                "areas of --debug with commas\n",
                argv[optind]);
        exit(EXIT_USAGE);
    }
    return options;
}
