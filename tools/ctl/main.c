/* lifetimectl: reads the command line, and runs the verb. */
#include <string.h>

#include "ctl/command.h"
#include "text/words.h"

#define DEFAULT_URL "http://127.0.0.1:9470"

static const struct verb *const verbs[] = { &verb_status, &verb_devices, &verb_show,   &verb_agents,
                                            &verb_alarms, &verb_ack,     &verb_close,  &verb_shelve,
                                            &verb_check,  &verb_fleet,   &verb_plan,   &verb_models,
                                            &verb_probe,  &verb_replace, &verb_forget, &verb_set,
                                            &verb_import, &verb_imports, &verb_undo,   &verb_export,
                                            &verb_verify, &verb_backup,  &verb_clock,  &verb_calc };

static const char *const common_options[] = { "url=", "json", "help", "version", NULL };

static void print_help(const struct verb *verb)
{
    if (verb) {
        printf("Usage: lifetimectl %s%s%s [OPTION...]\n%s.\n\n%s", verb->name,
               *verb->operands ? " " : "", verb->operands, verb->summary, verb->help);
        puts("\nEvery verb also takes --url URL and --json. See lifetimectl(1).");
        return;
    }
    puts("Usage: lifetimectl [--url URL] [--json] VERB [OPTION...]\nAsks lifetimed which units "
         "must be replaced, and why.\n");
    for (size_t i = 0; i < COUNT(verbs); i++)
        printf("  %-9s%s\n", verbs[i]->name, verbs[i]->summary);
    puts("\n  --url URL  the daemon (default: $LIFETIMED_URL, or " DEFAULT_URL ")\n"
         "  --json     print JSON, for scripts\n"
         "  --help     show this text, or after a verb, its options; so does `help [VERB]`\n"
         "  --version  show the version\n"
         "\nA token, if one is needed, comes from $LIFETIMED_TOKEN, and a private CA "
         "from\n$LIFETIMED_CA_FILE.\n"
         "The exit code is 0 if done, 1 if failed or refused, and 2 for wrong usage.\n"
         "\nExamples: lifetimectl status\n"
         "          lifetimectl devices --health failed,replace\n"
         "          lifetimectl show ams-ila-01\n"
         "          lifetimectl plan --help");
}

/* Returns advice for a verb that other programs have, or NULL. */
static const char *advice_for(const char *name)
{
    const struct {
        const char *const *names;
        const char *advice;
    } rows[] = {
        { WORDS("delete", "del", "remove", "rm"),
          "`lifetimectl forget` retires a device, and `lifetimectl undo` takes back an import or a "
          "replacement" },
        { WORDS("rollback", "revert", "unimport", "unreplace"),
          "`lifetimectl undo` takes back an import or a replacement" },
        { WORDS("unforget"),
          "a forgotten device returns when an agent lists it, or when you import it again" },
        { WORDS("unshelve"),
          "`lifetimectl shelve --end SHELF` ends a shelf, and `lifetimectl shelve` lists them" },
        { WORDS("unset"), "`lifetimectl set DEVICE KEY=none` removes an override" },
        { WORDS("rename", "mv"), "to rename an agent, give it the new name in the config, and the "
                                 "old one as renamed_from" },
        { WORDS("restore"), "a backup is restored while lifetimed is stopped; see \"Restoring\" in "
                            "the manual's audit.md" },
        { WORDS("reload"),
          "to reload the config, run `systemctl reload lifetimed`, or send SIGHUP to the daemon" },
        { WORDS("start", "stop", "restart"), "use systemctl to start or stop lifetimed" },
    };

    for (size_t i = 0; i < COUNT(rows); i++)
        if (words_find_loosely(rows[i].names, name) >= 0)
            return rows[i].advice;
    return NULL;
}

static const struct verb *find_verb(struct command *command, const char *name)
{
    const char *names[COUNT(verbs) + 1] = { NULL };

    for (size_t i = 0; i < COUNT(verbs); i++) {
        if (!strcmp(verbs[i]->name, name))
            return verbs[i];
        names[i] = verbs[i]->name;
    }

    const char *advice = advice_for(name);
    const char *nearest = words_nearest(names, name);

    /* A word such as "unclose" is near to its opposite, which must not be suggested. */
    if (nearest && !strncasecmp(name, "un", 2) && strncmp(nearest, "un", 2) != 0)
        nearest = NULL;
    if (!advice && nearest)
        advice = arena_printf(&command->arena, "did you mean \"%s\"?", nearest);
    command_usage_error(command, "unknown verb \"%.40s\"; %s", name,
                        advice ? advice : "`lifetimectl help` lists the verbs");
    return NULL;
}

/* Returns the entry for an option, with its "=" if it has one, or NULL. `options` may be NULL. */
static const char *find_option(const char *const *options, const char *name)
{
    size_t length = strlen(name);

    for (; options && *options; options++)
        if (strcspn(*options, "=") == length && !strncmp(*options, name, length))
            return *options;
    return NULL;
}

static const char *in_snake_case(struct command *command, const char *name)
{
    char *copy = arena_strdup(&command->arena, name);

    for (char *c = copy; *c; c++)
        if (*c == '-')
            *c = '_';
    return copy;
}

/* Returns the option that was probably meant, as it is typed after "--", or NULL. */
static const char *nearest_option(struct command *command, const struct verb *verb,
                                  const char *name)
{
    const char *const *lists[] = { common_options, verb ? verb->options : NULL };
    VEC(const char *) names = { 0 };

    for (size_t i = 0; i < COUNT(lists); i++) {
        for (const char *const *option = lists[i]; option && *option; option++) {
            char *typed = arena_strndup(&command->arena, *option, strcspn(*option, "="));

            for (char *c = strchr(typed, '_'); c; c = strchr(c, '_'))
                *c = '-';
            VEC_PUSH(names, typed);
        }
    }
    VEC_PUSH(names, NULL);

    /* In many programs, -n asks for a dry run. */
    const char *nearest = words_nearest(names.at, strcmp(name, "n") ? name : "dry-run");
    bool is_opposite = nearest && !strncmp(name, "no-", 3) && strncmp(nearest, "no-", 3) != 0;

    VEC_FREE(names);
    return is_opposite ? NULL : nearest;
}

static void fail_unknown_option(struct command *command, const struct verb *verb, const char *typed)
{
    const char *nearest = nearest_option(command, verb, typed + strspn(typed, "-"));

    if (nearest)
        command_usage_error(command, "unknown option %.40s; did you mean --%s?", typed, nearest);
    else
        command_usage_error(command, "unknown option %.40s; see `lifetimectl %s%s--help`", typed,
                            verb ? verb->name : "", verb ? " " : "");
}

/* Parses the option at args[0], and returns how many arguments it used: 1 or 2.
 * `verb` is NULL for an option that comes before the verb. */
static int parse_option(struct command *command, const struct verb *verb, char **args)
{
    const char *text = args[0] + strspn(args[0], "-");
    const char *equals = strchr(text, '=');
    const char *name =
        !strcmp(text, "h") ? "help" : arena_strndup(&command->arena, text, strcspn(text, "="));
    const char *typed = arena_strndup(&command->arena, args[0], strcspn(args[0], "="));
    const char *key = in_snake_case(command, name);
    const char *known = find_option(common_options, name);

    if (!known && verb)
        known = find_option(verb->options, key);

    bool wants_value = known && strchr(known, '=');
    const char *value = "true";
    int used = 1;

    if (equals) {
        value = equals + 1;
    } else if (wants_value) {
        value = args[1];
        if (value)
            used = 2;
    }

    if (!known)
        fail_unknown_option(command, verb, typed);
    else if (!value || (equals && !wants_value))
        command_usage_error(command, "%s takes %s value; see --help", typed,
                            wants_value ? "a" : "no");
    else if (!strcmp(name, "url"))
        command->url = value;
    else if (!strcmp(name, "json"))
        command->json = true;
    else
        VEC_PUSH(command->options, (struct parsed_option){ key, value });
    return used;
}

/* Fills in the command, and returns its verb. Returns NULL if no known verb was found. */
static const struct verb *read_arguments(struct command *command, char **args)
{
    const struct verb *verb = NULL;
    bool options_over = false;

    for (; *args && !diag_failed(&command->err); args++) {
        if (!options_over && !strcmp(*args, "--"))
            options_over = true;
        else if (!options_over && (*args)[0] == '-' && (*args)[1])
            args += parse_option(command, verb, args) - 1;
        else if (verb)
            VEC_PUSH(command->operands, *args);
        else if (!strcmp(*args, "help"))
            VEC_PUSH(command->options, (struct parsed_option){ "help", "verb" });
        else
            verb = find_verb(command, *args);
    }
    return verb;
}

static int run(struct command *command, const struct verb *verb)
{
    if (diag_failed(&command->err))
        return EXIT_USAGE;
    if (command_option(command, "help"))
        print_help(verb);
    else if (command_option(command, "version"))
        puts("lifetimectl " PACKAGE_VERSION);
    else if (!verb)
        return command_usage_error(command,
                                   "a verb is missing; try `lifetimectl status`, or see --help");
    else if (command->operands.n < verb->min_operands || command->operands.n > verb->max_operands)
        return command_usage_error(command, "wrong operands; write `lifetimectl %s%s%s`%s",
                                   verb->name, *verb->operands ? " " : "", verb->operands,
                                   verb->max_operands > 0 &&
                                           command->operands.n > verb->max_operands
                                       ? ", and quote a name that has spaces"
                                       : "");
    else
        return verb->run(command);
    return EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
    const char *url = getenv("LIFETIMED_URL");
    struct command command = { .url = url && *url ? url : DEFAULT_URL,
                               .token = getenv("LIFETIMED_TOKEN") };
    const struct verb *verb = read_arguments(&command, argc > 0 ? argv + 1 : argv);
    int code = run(&command, verb);

    /* By the Nagios convention, a plugin prints its errors to the standard output. It exits with
     * UNKNOWN after an error, after --help and after --version, but not after `help check`. */
    if (verb == &verb_check && diag_failed(&command.err)) {
        printf("LIFETIMED UNKNOWN - %s\n", command.err.text);
        command.err = (struct diag){ 0 };
        code = EXIT_UNKNOWN;
    } else if (verb == &verb_check && (words_equal(command_option(&command, "help"), "true") ||
                                       command_option(&command, "version"))) {
        code = EXIT_UNKNOWN;
    }
    if (fflush(stdout) != 0 || ferror(stdout)) {
        diag_fail(&command.err, NOWHERE, "the output could not be written; check where it goes");
        code = EXIT_FAILURE;
    }
    if (diag_failed(&command.err))
        fprintf(stderr, "lifetimectl: %s\n", command.err.text);
    VEC_FREE(command.options);
    VEC_FREE(command.operands);
    arena_free(&command.arena);
    return code;
}
