/* options.h: the daemon's command line. */
#ifndef OPTIONS_H
#define OPTIONS_H
#include <stdbool.h>

struct options {
    const char *config_path;
    bool check_only;
};

/* Also enables the areas that --debug names. Exits after --help, --version or a mistake. */
struct options options_parse(int argc, char **argv);

#endif
