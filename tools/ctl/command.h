/* command.h: one run of lifetimectl: a verb, with its options and operands. */
#ifndef COMMAND_H
#define COMMAND_H
#include "base/arena.h"
#include "base/vec.h"
#include "text/diag.h"
#include "text/json.h"

enum { EXIT_USAGE = 2, EXIT_UNKNOWN = 3 /* what a Nagios plugin gives when it cannot tell */ };

struct option_given {
    const char *name;  /* as the API spells it, with "_" for "-" */
    const char *value; /* "true" for one that takes none */
};

struct command {
    const char *url, *token;
    bool json;
    bool patient;                     /* the daemon may work for long before it answers */
    int64_t timeout;                  /* for one request; 0 for as long as something comes */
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

/* A device's lasers, with their limits and forecasts. It is in devices.c. */
void print_lasers(const json_t *lasers);

#define FILTER_OPTIONS "kind=", "agent=", "model=", "state=", "label=", "q="
#define FILTER_HELP                                                                                \
    "  --kind, --agent, --model, --state, --label, -q\n                     only some devices, "   \
    "as for `lifetimectl devices`\n"

extern const struct verb verb_status, verb_agents, verb_devices, verb_show, verb_alarms, verb_probe,
    verb_replace, verb_set, verb_import, verb_calc, verb_ack, verb_close, verb_shelve, verb_check,
    verb_fleet, verb_models, verb_plan, verb_export, verb_backup, verb_verify;

#endif
