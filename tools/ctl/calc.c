/* The verb for what-if questions, which needs no daemon. */
#include <math.h>
#include <string.h>

#include "base/units.h"
#include "config/config.h"
#include "ctl/command.h"
#include "ctl/print.h"
#include "model/wear.h"
#include "text/words.h"

#define PAPER_POWER                                                                                \
    0.59 /* leaves six years of ten at 620 mA, between 550 and 670 (Merkle 2010)                   \
          */

static void print_threshold(const json_t *answer)
{
    printf("A threshold of %s leaves %s of warning.\nThat is for a laser that goes from %s to %s "
           "in %s, rising as its age to the power %g.\n",
           print_brief(member_number(answer, "threshold"), "").text,
           print_hours(member_number(answer, "warning_hours")).text,
           print_brief(member_number(answer, "bol"), "").text,
           print_brief(member_number(answer, "max"), "").text,
           print_hours(member_number(answer, "life_hours")).text, member_number(answer, "power"));
}

static int calc_threshold(struct command *command, const struct config *config,
                          const struct yaml *given)
{
    struct diag *err = &command->err;
    struct hardware blank = hardware_blank("");
    const struct hardware *named = models_choose(&config->models, yaml_get(given, "model"), err),
                          *model = named ? named : &blank;
    const char *laser = command_option(command, "laser");
    double bol = yaml_number(yaml_get(given, "bol"), hardware_limit(model, laser, LIMIT_BOL), 1e-3,
                             1e7, err);
    double max = yaml_number(yaml_get(given, "max"), hardware_limit(model, laser, LIMIT_MAX), 1e-3,
                             1e7, err);
    double power = yaml_number(yaml_get(given, "power"), PAPER_POWER, 0.05, 5, err);
    double warning =
        HOURS_PER_YEAR * yaml_number(yaml_require(given, "years", err), 0, 0, 1000, err);
    double life = in_hours(yaml_duration(
        yaml_get(given, "life"),
        llround(HOUR * hardware_figure(model, FIGURE_DESIGN_LIFE, 10 * HOURS_PER_YEAR)), HOUR,
        1000 * YEAR, err));

    if (!(bol < max))
        return command_misused(
            command,
            "it needs a bol below a max; give --bol and --max, or a --model that states them");
    if (warning >= life)
        return command_misused(
            command, "the warning is as long as the life; give fewer --years, or a longer --life");
    if (diag_failed(err))
        return EXIT_USAGE;
    return command_print(command,
                         json_pack("{sf sf sf sf sf sf}", "threshold",
                                   wear_threshold_for(bol, max, power, 1 - warning / life),
                                   "warning_hours", warning, "bol", bol, "max", max, "life_hours",
                                   life, "power", power),
                         print_threshold);
}

static int run_calc(struct command *command)
{
    struct yaml given = { .type = YAML_MAP, .key = "the options" };

    if (strcmp(command->operands.at[0], "threshold") != 0)
        return command_misused(command,
                               "cannot calculate \"%.40s\"; write `lifetimectl calc threshold`",
                               command->operands.at[0]);
    VEC_EACH (option, command->options)
        yaml_add(&given, option->name, option->value, &command->arena);

    struct config *config = config_load(command_option(command, "config"), &command->err);
    int code = config ? calc_threshold(command, config, &given) : EXIT_FAILURE;

    config_free(config);
    return code;
}

const struct verb verb_calc = {
    .name = "calc",
    .operands = "threshold",
    .summary = "Work out which threshold leaves so many years of warning",
    .least_operands = 1,
    .most_operands = 1,
    .options = WORDS("years=", "bol=", "max=", "life=", "power=", "model=", "laser=", "config="),
    .help = "  --years N         of warning, from the threshold to the maximum\n"
            "  --bol N, --max N  the current when new, and the most it can be\n"
            "  --life DURATION   from the one to the other (default 10y)\n"
            "  --power N         the current rises as age to this power (default 0.59)\n"
            "  --model NAME      takes those from a model; with --config FILE and --laser NAME\n"
            "\nExample: lifetimectl calc threshold --bol 550 --max 670 --years 6\n",
    .run = run_calc,
};
