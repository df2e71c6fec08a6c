/* The calc verb, which answers what-if questions without a daemon. */
#include <math.h>
#include <string.h>

#include "base/units.h"
#include "config/config.h"
#include "ctl/command.h"
#include "model/wear.h"
#include "model/reliability.h"
#include "report.h"
#include "text/words.h"
#include "verdict.h"

/* The default exponent of the wear curve. With it, a laser that goes from 550 to 670 mA in ten
 * years has six years left at 620 mA, as in Merkle 2010. */
#define DEFAULT_WEAR_EXPONENT 0.59

#define SLEEP_KEYS "tau", "sleep_hours", "cycles"
#define LIFE_KEYS                                                                                  \
    "fit", "mtbf", "af_sleep", "chi", "activation_energy", "temperature_on", "temperature_sleep",  \
        "cycles_to_failure"
#define MONEY_KEYS                                                                                 \
    "power_on", "power_sleep", "price", "crew", "travel_time", "repair_time", "outage_time",       \
        "customers"

struct question {
    struct command *command;
    const struct yaml *options; /* The options, as a YAML map for the config's parsers. */
    struct hardware model;      /* The model named by --model, overridden by the other options. */
    struct ageing_params params;
    struct costs costs;
};

static double number_option(const struct question *q, const char *key, double fallback, double min,
                            double max)
{
    return yaml_number(yaml_get(q->options, key), fallback, min, max, &q->command->err);
}

static double time_option(const struct question *q)
{
    return in_hours(
        yaml_duration(yaml_get(q->options, "time"), YEAR, 0, 1000 * YEAR, &q->command->err));
}

/* Prints the answer, unless an option was wrong. Releases the JSON, and returns the exit code. */
static int print_answer(const struct question *q, json_t *json,
                        void (*print_text)(const json_t *answer))
{
    if (!diag_failed(&q->command->err))
        return command_print(q->command, json, print_text);
    json_decref(json);
    return EXIT_USAGE;
}

static void print_sleep(const json_t *answer)
{
    struct print_table table = { 0 };

    print_pair(&table, "Sleep", "%s of the time, in %g cycles a day",
               print_percent(member_number(answer, "tau_sleep"), 1).text,
               24 * member_number(answer, "f_tr"));
    print_pair(&table, "AF", "%.6f, with af_sleep %g and chi %g h", member_number(answer, "af"),
               member_number(answer, "af_sleep"), member_number(answer, "chi"));
    print_pair(&table, "Break-even chi", "%s",
               print_brief(member_number(answer, "chi_break_even"), "h").text);
    print_pair(&table, "Efficient area", "%s",
               print_brief(member_number(answer, "efficient_area"), "h").text);
    if (member(answer, "cost")) {
        print_pair(&table, "A failure costs", "%s",
                   print_money(member_number(answer, "failure_cost")).text);
        print_pair(&table, "A tenth of its power", "pays for a life that is %s shorter",
                   print_percent(member_number(answer, "max_lifetime_decrease_10"), 2).text);
        verdict_add_cost(&table, member(answer, "cost"));
    } else {
        print_pair(&table, "To gain life", "sleep for at least %s at a time",
                   print_hours(member_number(answer, "shortest_gaining_sleep_hours")).text);
        print_pair(&table, "Assumed", "%s", print_joined(&table, member(answer, "assumed")));
    }
    print_table(&table);
}

/* Returns the figures that `calc af` and `calc cost` share, and adds the device to `summary`. */
static json_t *sleep_answer(const struct question *q, struct summary *summary)
{
    double sleep_hours = number_option(q, "sleep_hours", NAN, 0, 24);
    double tau = number_option(q, "tau", sleep_hours / 24, 0, 1);
    /* A device that is always on or always asleep does not cycle. */
    double default_cycles = tau > 0 && tau < 1 ? 1 : 0;
    double f_tr = number_option(q, "cycles", default_cycles, 0, 1e6) / 24;
    bool has_tau = yaml_get(q->options, "tau");
    bool has_sleep_hours = yaml_get(q->options, "sleep_hours");
    json_t *json = json_object();

    if (has_tau == has_sleep_hours)
        command_usage_error(q->command,
                            "say how much it sleeps; give either --sleep-hours or --tau");
    summary_add(summary, NULL, &q->model, &q->params, &q->costs, tau, f_tr);
    SET("tau_sleep", json_of_number(tau));
    SET("f_tr", json_of_number(f_tr));
    SET("af_sleep", json_of_number(q->params.af_sleep));
    SET("chi", json_of_number(q->params.chi));
    SET("af", json_of_number(summary->af.sum));
    SET("chi_break_even",
        json_of_number(acceleration_break_even_chi(q->params.af_sleep, tau, f_tr)));
    SET("efficient_area", json_of_number(acceleration_efficient_area(tau, f_tr)));
    return json;
}

static int calc_af(const struct question *q)
{
    struct summary summary = { 0 };
    json_t *json = sleep_answer(q, &summary);

    SET("shortest_gaining_sleep_hours", json_of_number(cost_shortest_gaining_sleep(&q->params)));
    SET("assumed", report_assumed(summary.assumed & (ASSUMED_AF_SLEEP | ASSUMED_CHI)));
    return print_answer(q, json, print_sleep);
}

static int calc_cost(const struct question *q)
{
    struct summary summary = { 0 };
    json_t *json = sleep_answer(q, &summary);

    if (q->params.fit_assumed || isnan(q->model.param[PARAM_POWER_ON]))
        command_usage_error(
            q->command,
            "it needs a failure rate and a power; give --fit and --power-on, or a --model");
    SET("failure_cost", json_of_number(cost_of_failure(&q->model, &q->costs)));
    SET("max_lifetime_decrease_10",
        json_of_number(cost_max_lifetime_decrease_10(&q->model, q->params.fit, &q->costs)));
    SET("cost", report_cost(&summary));
    return print_answer(q, json, print_sleep);
}

static void print_fit(const json_t *answer)
{
    struct print_table table = { 0 };

    print_pair(&table, "Failure rate", "%s; MTBF %s",
               print_brief(member_number(answer, "fit"), "FIT").text,
               print_brief(member_number(answer, "mtbf_hours"), "h").text);
    if (member(answer, "failures"))
        print_pair(&table, "Bounds", "%.4g to %s, with %g%% confidence%s",
                   member_number(answer, "fit_low"),
                   print_brief(member_number(answer, "fit_high"), "FIT").text,
                   100 * member_number(answer, "confidence"),
                   json_is_true(member(answer, "weak")) ? "; thin evidence" : "");
    print_pair(&table, "A failure", "among %.0f within %s has a probability of %s",
               member_number(answer, "units"),
               print_hours(member_number(answer, "time_hours")).text,
               print_percent(member_number(answer, "failure_probability"), 2).text);
    print_table(&table);
}

static int calc_fit(const struct question *q)
{
    double failures = number_option(q, "failures", NAN, 0, 1e9);
    double hours = number_option(q, "hours", NAN, 1e-3, 1e18);
    double units = number_option(q, "units", 1, 1, 1e12);
    bool any_field_data = !isnan(failures) || !isnan(hours);
    bool valid_field_data = failures == floor(failures) && hours > 0;
    json_t *json;

    if (valid_field_data)
        json =
            report_field_fit(failures, hours, number_option(q, "confidence", 0.99, 0.5, 0.999999));
    else
        json = json_pack("{so}", "fit", json_of_number(q->model.param[PARAM_FIT]));

    double fit = member_number(json, "fit");

    if (isnan(fit) || (any_field_data && !valid_field_data))
        command_usage_error(q->command,
                            "give a whole number of --failures in so many unit --hours; or "
                            "else --fit, --mtbf or a --model");
    SET("mtbf_hours", json_of_number(acceleration_lifetime(fit)));
    SET("units", json_of_number(units));
    SET("time_hours", json_of_number(time_option(q)));
    SET("failure_probability",
        json_of_number(acceleration_failure_probability(units * fit, time_option(q))));
    return print_answer(q, json, print_fit);
}

static void print_redundancy(const json_t *answer)
{
    printf("If each channel fails with a probability of %.7g, then %.0f working and %.0f spare "
           "fail with %.7g.\n",
           member_number(answer, "channel_probability"), member_number(answer, "working"),
           member_number(answer, "spare"), member_number(answer, "failure_probability"));
}

static int calc_redundancy(const struct question *q)
{
    struct diag *err = &q->command->err;
    int working = yaml_int(yaml_get(q->options, "working"),
                           (int)hardware_param(&q->model, PARAM_WORKING, 0), 1, 1000, err);
    int spare = yaml_int(yaml_get(q->options, "spare"),
                         (int)hardware_param(&q->model, PARAM_SPARE, 0), 0, 1000, err);
    double p = number_option(
        q, "p", acceleration_failure_probability(q->model.param[PARAM_FIT], time_option(q)), 0, 1);

    if (!working || isnan(p))
        return command_usage_error(
            q->command, "give --working and --spare, and a channel's --fit or its probability --p");
    return print_answer(q,
                        json_pack("{si si sf sf}", "working", working, "spare", spare,
                                  "channel_probability", p, "failure_probability",
                                  reliability_redundant(p, (unsigned)working, (unsigned)spare)),
                        print_redundancy);
}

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

static int calc_threshold(const struct question *q)
{
    struct command *command = q->command;
    struct diag *err = &command->err;
    const struct yaml *options = q->options;
    const struct hardware *model = &q->model;
    const char *laser = command_option(command, "laser");
    double bol = yaml_number(yaml_get(options, "bol"), hardware_limit(model, laser, LIMIT_BOL),
                             1e-3, 1e7, err);
    double max = yaml_number(yaml_get(options, "max"), hardware_limit(model, laser, LIMIT_MAX),
                             1e-3, 1e7, err);
    double power = yaml_number(yaml_get(options, "power"), DEFAULT_WEAR_EXPONENT, 0.05, 5, err);
    double warning =
        HOURS_PER_YEAR * yaml_number(yaml_require(options, "years", err), 0, 0, 1000, err);
    int64_t design_life =
        llround(HOUR * hardware_param(model, PARAM_DESIGN_LIFE, 10 * HOURS_PER_YEAR));
    double life =
        in_hours(yaml_duration(yaml_get(options, "life"), design_life, HOUR, 1000 * YEAR, err));

    if (!(bol < max))
        return command_usage_error(
            command,
            "it needs a bol below a max; give --bol and --max, or a --model that states them");
    if (warning >= life)
        return command_usage_error(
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

/* The calculations and the options that each accepts, in the order of the names in run_calc. */
static const struct {
    int (*run)(const struct question *q);
    const char *const *keys;
} calculations[] = {
    { calc_af, WORDS("model", "config", SLEEP_KEYS, LIFE_KEYS) },
    { calc_cost,
      WORDS("model", "config", SLEEP_KEYS, LIFE_KEYS, MONEY_KEYS, "energy", "labour", "penalty") },
    { calc_fit,
      WORDS("model", "config", "fit", "mtbf", "failures", "hours", "confidence", "units", "time") },
    { calc_redundancy, WORDS("model", "config", "fit", "mtbf", "working", "spare", "p", "time") },
    { calc_threshold, WORDS("model", "config", "years", "bol", "max", "life", "power", "laser") },
};

/* Fills in the model, the ageing parameters and the costs. `model_options` has the options that are
 * keys of a model. */
static void resolve_parameters(struct question *q, const struct config *config,
                               const struct yaml *model_options)
{
    struct diag *err = &q->command->err;
    const struct hardware *named =
        models_choose(&config->models, yaml_get(q->options, "model"), err);
    const struct hardware *overrides = models_parse(model_options, &q->command->arena, err);

    q->model = named ? *named : *overrides;
    hardware_override(&q->model, overrides);
    if (q->model.param[PARAM_POWER_SLEEP] > q->model.param[PARAM_POWER_ON])
        diag_fail(
            err, NOWHERE,
            "the power asleep would be above the power on; give both --power-on and --power-sleep");
    q->params = acceleration_params(&q->model, config->models.fallback_fit[KIND_OTHER], NAN, NAN);
    q->costs.energy = number_option(q, "energy", config->costs.energy, 0, 1e9);
    q->costs.labour = number_option(q, "labour", config->costs.labour, 0, 1e9);
    q->costs.penalty = number_option(q, "penalty", config->costs.penalty, 0, 1e9);
}

static int run_calc(struct command *command)
{
    const char *const *names = WORDS("af", "cost", "fit", "redundancy", "threshold");
    struct yaml options = { .type = YAML_MAP, .key = "the options" };
    struct yaml model_options = options;
    struct question q = { .command = command, .options = &options };
    int which = words_find(names, command->operands.at[0]);

    if (which < 0)
        return command_usage_error(
            command, "cannot calculate \"%.40s\"; choose af, cost, fit, redundancy or threshold",
            command->operands.at[0]);
    VEC_EACH (option, command->options) {
        if (words_find(calculations[which].keys, option->name) < 0)
            return command_usage_error(command, "%s plays no part in `calc %s`; leave it out",
                                       option->name, names[which]);
        yaml_add(&options, option->name, option->value, &command->arena);
        if (words_find(WORDS(LIFE_KEYS, MONEY_KEYS), option->name) >= 0)
            yaml_add(&model_options, option->name, option->value, &command->arena);
    }

    struct config *config = config_load(command_option(command, "config"), &command->err);

    if (!config)
        return EXIT_FAILURE;
    resolve_parameters(&q, config, &model_options);

    int code = calculations[which].run(&q);

    config_free(config);
    return code;
}

const struct verb verb_calc = {
    .name = "calc",
    .operands = "af|cost|fit|redundancy|threshold",
    .summary = "Answer what-if questions, with no daemon",
    .min_operands = 1,
    .max_operands = 1,
    .options =
        WORDS("model=", "config=", "tau=", "sleep_hours=", "cycles=", "fit=", "mtbf=", "af_sleep=",
              "chi=", "activation_energy=", "temperature_on=", "temperature_sleep=",
              "cycles_to_failure=", "power_on=", "power_sleep=", "price=", "crew=", "travel_time=",
              "repair_time=", "outage_time=", "customers=", "energy=", "labour=", "penalty=",
              "failures=", "hours=", "confidence=", "units=", "time=", "working=", "spare=", "p=",
              "years=", "bol=", "max=", "life=", "power=", "laser="),
    .help =
        "Each takes --model NAME, from the catalogue or from --config FILE. A model's keys, such "
        "as\n"
        "--fit, --af-sleep, --chi, --power-on or --price, outrank it.\n\n"
        "af          --sleep-hours N a day, or the share --tau X; --cycles N a day (default 1)\n"
        "cost        the same; and --energy, --labour and --penalty, the prices\n"
        "fit         --failures N in so many unit --hours, with --confidence (default 0.99); or\n"
        "            --fit or --mtbf. Gives the chance of a failure among --units N in --time "
        "(1y)\n"
        "redundancy  --working N and --spare N channels, each failing with the probability --p,\n"
        "            or at --fit in --time (1y)\n"
        "threshold   the one that leaves --years N of warning, for a --laser that goes from --bol\n"
        "            to --max in its --life (10y), rising as its age to a --power (0.59)\n"
        "\nExamples: lifetimectl calc cost --model umts-macro --sleep-hours 6 --cycles 4\n"
        "          lifetimectl calc fit --failures 1 --hours 1e7\n"
        "          lifetimectl calc threshold --bol 550 --max 670 --years 6\n",
    .run = run_calc,
};
