/* The plan verb, which prints the replacement plan. */
#include "ctl/client.h"
#include "print.h"
#include "text/device_text.h"
#include "text/words.h"

static void print_strategies(const json_t *plan)
{
    struct print_table table =
        print_table_new(WORDS("STRATEGY", "SWAPS", ">UNITS", ">OUTAGES", ">HOURS DOWN", ">PARTS",
                              ">LABOUR", ">DOWNTIME", ">COST"));
    const char *window = arena_printf(&table.arena, "all due within %s",
                                      print_hours(member_number(plan, "window_hours")).text);
    const struct {
        const char *name, *swaps;
    } strategies[] = { { "worn", "only what is due" },
                       { "all", "the whole link" },
                       { "window", window } };

    for (size_t i = 0; i < COUNT(strategies); i++) {
        const json_t *outlay = member(member(plan, "strategies"), strategies[i].name);

        print_cell(&table, "%s", strategies[i].name);
        print_cell(&table, "%s", strategies[i].swaps);
        print_cell(&table, "%.0f", member_number(outlay, "units"));
        print_cell(&table, "%.0f", member_number(outlay, "outages"));
        print_cell(&table, "%.1f", member_number(outlay, "hours_down"));
        for (const char *const *key = WORDS("parts_cost", "labour_cost", "downtime_cost", "cost");
             *key; key++)
            print_cell(&table, "%s", print_money(member_number(outlay, *key)).text);
    }
    putchar('\n');
    print_table(&table);
}

/* Adds a row for each swap of a visit. Only the first row shows the link, date and downtime. */
static void add_visit(struct print_table *table, const json_t *link, const json_t *visit)
{
    json_t *swap;
    size_t i;

    json_array_foreach (member(visit, "swaps"), i, swap) {
        print_cell(table, "%s", i ? "" : member_text(link, "link"));
        print_cell(table, "%s", i ? "" : member_text(visit, "date"));
        print_cell(table, "%s",
                   i ? "" : print_fixed(member_number(visit, "hours_down"), 1, "h").text);
        print_cell(table, "%s", device_text_name(swap, "device"));
        for (const char *const *key = WORDS("health", "site", "serial", "part", "due", "likely");
             *key; key++)
            print_cell(table, "%s", member_text(swap, *key));
        print_cell(table, "%s%s%s", member_text(swap, "reason"),
                   json_is_true(member(swap, "provisional")) ? ", provisional" : "",
                   json_is_true(member(swap, "threshold_assumed")) ? ", guessed threshold" : "");
        print_cell(table, "%s", member_text(swap, "description"));
    }
}

static void print_visits(const json_t *plan)
{
    struct print_table table =
        print_table_new(WORDS("LINK", "VISIT BY", ">DOWN", "DEVICE", "HEALTH", "SITE", "SERIAL",
                              "?PART", "DUE", "LIKELY", "WHY", "?DESCRIPTION"));
    json_t *link, *visit;
    size_t i, j;

    json_array_foreach (member(plan, "links"), i, link)
        json_array_foreach (member(link, "visits"), j, visit)
            add_visit(&table, link, visit);
    printf("\nUnder the strategy \"%s\":\n\n", member_text(plan, "strategy"));
    print_table(&table);
}

static void print_tours(const json_t *tours)
{
    struct print_table table =
        print_table_new(WORDS("TOUR BY", "DEPOT", ">KM", ">HOURS", ">SHIFTS", "STOPS"));
    json_t *tour;
    size_t i;

    json_array_foreach (tours, i, tour) {
        const json_t *names = member(tour, "stop_full_names"); /* Release 0.1.0 has only ids. */

        print_cell(&table, "%s", member_text(tour, "date"));
        print_cell(&table, "%s", member_text(tour, "depot"));
        print_cell(&table, "%.0f", member_number(tour, "km"));
        print_cell(&table, "%.1f", member_number(tour, "hours"));
        print_cell(&table, "%.0f", member_number(tour, "shifts"));
        print_cell(&table, "%s", print_joined(&table, names ? names : member(tour, "stops")));
    }
    putchar('\n');
    print_table(&table);
}

static void print_spares(const json_t *plan)
{
    struct print_table table = print_table_new(
        WORDS("SPARES OF", ">PLANNED", ">RANDOM FAILURES", ">STOCK NOW", "THEN ORDER"));
    json_t *spare, *order;
    size_t i, j;

    json_array_foreach (member(plan, "spares"), i, spare) {
        struct buf orders = { 0 };

        json_array_foreach (member(spare, "orders"), j, order)
            buf_join(&orders, ", ",
                     arena_printf(&table.arena, "%.0f by %s", member_number(order, "units"),
                                  member_text(order, "order_by")));
        print_cell(&table, "%s", member_text(spare, "model"));
        print_cell(&table, "%.0f", member_number(spare, "planned"));
        print_cell(&table, "%.1f", member_number(spare, "expected_failures"));
        print_cell(&table, "%.0f", member_number(spare, "stock"));
        print_cell(&table, "%s", orders.length ? orders.data : "-");
        buf_free(&orders);
    }
    putchar('\n');
    print_table(&table);
    printf("The stock lasts the %s that an order takes, with %g%% probability.\n",
           print_hours(member_number(plan, "order_lead_time_hours")).text,
           100 * member_number(plan, "service_level"));
}

static void print_assumptions(const json_t *assumed)
{
    /* Each key is followed by its explanation. */
    const char *const *notes =
        WORDS("price", "a model without a price costs nothing", "customers",
              "downtime is priced for one customer where a model does not set customers", "travel",
              "without coordinates and a depot, driving is the model's travel_time", "threshold",
              "some thresholds are guessed; set the data sheet's before you send anyone");
    json_t *key;
    size_t i;

    json_array_foreach (assumed, i, key)
        printf("Assumed: %s.\n", notes[words_find(notes, json_string_value(key)) + 1]);
}

static void print_plan(const json_t *plan)
{
    if (json_is_true(member(plan, "clock_in_doubt")))
        printf("The clock is in doubt, and this plan takes the time to be %s. Run `lifetimectl "
               "clock` before you send anyone.\n",
               member_text(plan, "time"));
    printf("Due within %s, going by the forecasts' 5%% bound: %.0f of %.0f devices.\n",
           print_hours(member_number(plan, "horizon_hours")).text, member_number(plan, "due"),
           member_number(plan, "devices"));
    if (member_number(plan, "without_forecast") > 0)
        printf("Without a forecast as yet: %.0f.\n", member_number(plan, "without_forecast"));
    if (member_number(plan, "due") > 0) {
        print_strategies(plan);
        print_visits(plan);
    }
    if (json_array_size(member(plan, "tours")))
        print_tours(member(plan, "tours"));
    if (json_array_size(member(plan, "spares")))
        print_spares(plan);
    print_assumptions(member(plan, "assumed"));
}

static int run_plan(struct command *command)
{
    const char *path =
        arena_printf(&command->arena, "plan?%s", client_query(command, WORDS("csv")));

    if (command_option(command, "csv") || words_equal(command_option(command, "format"), "csv")) {
        const char *csv_path = arena_printf(&command->arena, "%sformat=csv", path);

        return client_download(command, csv_path, stdout) ? EXIT_SUCCESS : EXIT_FAILURE;
    }
    return command_print(command, client_call(command, "GET", path, NULL), print_plan);
}

const struct verb verb_plan = {
    .name = "plan",
    .operands = "",
    .summary = "Plan what to replace on which trip, and what to stock",
    .options = WORDS(FILTER_OPTIONS, "horizon=", "window=", "strategy=", "csv", "format="),
    .help = "  --horizon DURATION how far ahead (default 1y)\n"
            "  --strategy WORD    the one to show in full: worn, all or window (the default)\n"
            "  --window DURATION  how much sooner than due a unit may be swapped with others\n"
            "  --csv              one row for each swap, for a spreadsheet\n" FILTER_HELP
            "\nExample: lifetimectl plan --horizon 2y --kind edfa\n",
    .run = run_plan,
};
