#include "ctl/command.h"

#include <stdarg.h>
#include <string.h>

const char *command_option(const struct command *command, const char *name)
{
    const char *value = NULL;

    VEC_EACH (option, command->options)
        if (!strcmp(option->name, name))
            value = option->value;
    return value;
}

int command_print(struct command *command, json_t *answer, void (*print_text)(const json_t *answer))
{
    if (!answer)
        return EXIT_FAILURE;
    if (command->json) {
        json_dumpf(answer, stdout, JSON_INDENT(2) | JSON_REAL_PRECISION(12));
        putchar('\n');
    } else {
        print_text(answer);
    }
    json_decref(answer);
    return EXIT_SUCCESS;
}

int command_usage_error(struct command *command, const char *format, ...)
{
    char text[sizeof command->err.text];
    va_list args;

    va_start(args, format);
    vsnprintf(text, sizeof text, format, args);
    va_end(args);
    diag_fail(&command->err, NOWHERE, "%s", text);
    return EXIT_USAGE;
}
