/* The verbs that summarise the fleet: fleet and models. */
#include <math.h>

#include "base/units.h"
#include "ctl/client.h"
#include "ctl/health.h"
#include "text/words.h"
#include "verdict.h"

static void print_groups(const json_t *list)
{
    health_print_groups(member(list, "groups"));
    putchar('\n');
    verdict_print_groups(member(list, "groups"));
}

static void print_summary(const json_t *summary)
{
    struct print_table table = { 0 };

    health_add_counts(&table, member(summary, "health"));
    health_add_coverage(&table, member(summary, "coverage"));
    print_table(&table);
    putchar('\n');
    verdict_print_summary(summary);
}

static int run_fleet(struct command *command)
{
    const char *query = client_query(command, WORDS(NULL));

    if (command_option(command, "group_by"))
        return command_print(command, client_pages(command, "fleet", "groups", query),
                             print_groups);
    return command_print(
        command,
        client_call(command, "GET", arena_printf(&command->arena, "fleet?%s", query), NULL),
        print_summary);
}

const struct verb verb_fleet = {
    .name = "fleet",
    .operands = "",
    .summary = "Count the devices by health, and say whether sleep pays",
    .options = WORDS(FILTER_OPTIONS, "group_by=", "recent"),
    .help = "  --group-by KEY     kind, model, agent, part, or a label such as link\n"
            "  --recent           going by the last 30 days alone\n" FILTER_HELP
            "\nExample: lifetimectl fleet --kind onu --group-by model\n",
    .run = run_fleet,
};

static void print_models(const json_t *list)
{
    struct print_table table = print_table_new(
        WORDS("MODEL", ">DEVICES", ">UNIT-YEARS", ">FAILURES", ">FIELD FIT", ">BOUNDS", ">STATED",
              ">WITH AF", "VERDICT", ">A FAILURE COSTS", "?PART NUMBERS"));
    double confidence = NAN;
    bool any_weak = false;
    json_t *model;
    size_t i;

    json_array_foreach (member(list, "models"), i, model) {
        const json_t *field = member(model, "field");
        bool seen = member_number(field, "unit_hours") > 0;
        bool weak = seen && json_is_true(member(field, "weak"));

        if (weak)
            any_weak = true;
        confidence = member_number(field, "confidence");
        print_cell(&table, "%s", member_text(model, "name"));
        print_cell(&table, "%.0f", member_number(model, "devices"));
        print_cell(&table, "%.1f", member_number(field, "unit_hours") / HOURS_PER_YEAR);
        print_cell(&table, "%.0f", member_number(field, "failures"));
        print_cell(&table, "%s", print_fixed(member_number(field, "fit"), 0, "").text);
        if (seen)
            print_cell(&table, "%.0f to %.0f", member_number(field, "fit_low"),
                       member_number(field, "fit_high"));
        else
            print_cell(&table, "-");
        print_cell(&table, "%s", print_fixed(member_number(field, "stated_fit"), 0, "").text);
        print_cell(&table, "%s", print_fixed(member_number(field, "adjusted_fit"), 0, "").text);
        print_cell(&table, "%s%s", member_text(field, "verdict"), weak ? " *" : "");
        print_cell(&table, "%s", print_money(member_number(model, "failure_cost")).text);
        print_cell(&table, "%s", print_joined(&table, member(model, "part_numbers")));
    }
    print_table(&table);
    if (!isnan(confidence))
        printf("FIT is failures in 10^9 hours. The bounds are for %g%% confidence.\n",
               100 * confidence);
    if (any_weak)
        puts("* thin evidence: fewer than 100 failures");
}

static int run_models(struct command *command)
{
    const char *query =
        arena_printf(&command->arena, "%sused=%s&", client_query(command, WORDS("all")),
                     command_option(command, "all") ? "false" : "true");

    return command_print(command, client_list(command, "models", query), print_models);
}

const struct verb verb_models = {
    .name = "models",
    .operands = "",
    .summary = "Compare each model's failures in the field with its data sheet",
    .options = WORDS("all", "confidence="),
    .help = "  --all           the models that no device has, too\n"
            "  --confidence P  of the bounds (default 0.99)\n"
            "\nA failure is a dark laser, or a swap recorded with `lifetimectl replace --failed`.\n"
            "\nExample: lifetimectl models --confidence 0.9\n",
    .run = run_models,
};
