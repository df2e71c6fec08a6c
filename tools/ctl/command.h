/* command.h: the parsed command line of lifetimectl, and the verbs that can run it. */
#ifndef COMMAND_H
#define COMMAND_H
#include "base/arena.h"
#include "base/vec.h"
#include "text/diag.h"
#include "text/json.h"

enum {
    EXIT_USAGE = 2,
    EXIT_UNKNOWN = 3, /* The exit code of a Nagios plugin that cannot determine the state. */
};

struct parsed_option {
    const char *name;  /* Spelled as in the API, with "_" in place of "-". */
    const char *value; /* "true" if the option takes no value. */
};

struct command {
    const char *url;
    const char *token; /* NULL or empty if there is none. */
    bool json;         /* Print JSON instead of text. */
    bool slow_answer;  /* The daemon may work for a long time before it sends anything. */
    int64_t timeout;   /* The limit for each request, in ms. With 0, only a stall ends a request. */
    VEC(struct parsed_option) options; /* In the order given, without --url and --json. */
    VEC(const char *) operands;
    struct arena arena; /* Freed when the program ends. */
    struct diag err;    /* main prints any error that the verb records here. */
};

struct verb {
    const char *name;
    const char *operands; /* As shown in the usage line, such as "[ID...]". */
    const char *summary;
    size_t min_operands, max_operands;
    const char *const *options; /* A name that ends in "=" takes a value. NULL means no options. */
    const char *help;
    int (*run)(struct command *command); /* Returns the exit code. */
};

/* Returns the last value given for the option, or NULL if the option was not given. */
const char *command_option(const struct command *command, const char *name);

/* Prints an answer, as JSON or through `print_text`, and releases the reference to the answer.
 * A NULL answer means that an error is already recorded. Returns the exit code. */
int command_print(struct command *command, json_t *answer,
                  void (*print_text)(const json_t *answer));

/* Records a usage error, and returns EXIT_USAGE. */
int command_usage_error(struct command *command, const char *format, ...) PRINTF_LIKE(2, 3);

/* Prints a device's lasers, with their limits and forecasts. Defined in devices.c. */
void print_lasers(const json_t *lasers);

/* The options that select devices, and their help text. */
#define FILTER_OPTIONS "kind=", "agent=", "model=", "part=", "state=", "health=", "label=", "q="
#define FILTER_HELP                                                                                \
    "  --kind, --agent, --model, --part, --state, --health, --label, -q\n"                         \
    "                     only some devices, as for `lifetimectl devices`\n"

extern const struct verb verb_status, verb_agents, verb_devices, verb_show, verb_alarms, verb_probe,
    verb_replace, verb_forget, verb_set, verb_import, verb_imports, verb_undo, verb_calc, verb_ack,
    verb_close, verb_shelve, verb_check, verb_fleet, verb_models, verb_plan, verb_export,
    verb_backup, verb_verify, verb_clock;

#endif
