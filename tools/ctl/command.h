/* command.h: one run of lifetimectl: a verb, with its options and operands. */
#ifndef COMMAND_H
#define COMMAND_H
#include <jansson.h>

#include "base/arena.h"
#include "base/vec.h"
#include "text/diag.h"

enum { EXIT_USAGE = 2 };

struct option_given {
    const char *name, *value; /* "true" for one that takes no value */
};

struct command {
    const char *url, *token;
    bool json;
    VEC(struct option_given) options; /* the verb's own */
    VEC(const char *) operands;
    struct arena arena;
    struct diag err; /* printed, if the verb leaves a fault here */
};

struct verb {
    const char *name, *operands, *summary;
    size_t least_operands, most_operands;
    const char *const *options; /* a name that ends in "=" takes a value */
    const char *help;
    int (*run)(struct command *command); /* gives the exit code */
};

/* The last value given, or NULL. */
const char *command_option(const struct command *command, const char *name);

/* Both give the exit code. The first takes over the reference, and NULL stands for a fault. */
int command_print(struct command *command, json_t *answer,
                  void (*for_people)(const json_t *answer));
int command_misused(struct command *command, const char *format, ...) PRINTF_LIKE(2, 3);

extern const struct verb verb_status, verb_agents, verb_devices, verb_show, verb_alarms, verb_probe,
    verb_replace, verb_set, verb_import, verb_calc;

#endif
