#include "plan/answer.h"

#include <math.h>

#include "base/units.h"
#include "model/reliability.h"
#include "text/cells.h"
#include "text/json.h"
#include "text/timestamp.h"
#include "text/utf8.h"

/* In hours. The spares that are needed within this period go into one order. */
#define ORDER_SPACING (30.0 * 24)

/* A date in a plan is a number of hours from now. */
typedef VEC(double) date_list;

static const struct plan_input_unit *unit_details(const struct plan_input *input, size_t unit)
{
    return input->units.at[unit].owner;
}

/* An overdue date is given as today, and an unknown one as "". */
static struct timestamp_text date_text(const struct plan_input *input, double hours)
{
    if (!isfinite(hours))
        return (struct timestamp_text){ "" };
    return timestamp_date(input->now + llround(fmax(hours, 0) * HOUR));
}

static json_t *view_date(const struct plan_input *input, double hours)
{
    return isfinite(hours) ? json_string(date_text(input, hours).text) : json_null();
}

static json_t *view_outlay(struct outlay outlay)
{
    json_t *json = json_object();

    SET("units", json_of_number(outlay.units));
    SET("outages", json_of_number(outlay.outages));
    SET("hours_down", json_of_number(outlay.hours_down));
    SET("travel_hours", json_of_number(outlay.travel_hours));
    SET("parts_cost", json_of_number(outlay.parts));
    SET("labour_cost", json_of_number(outlay.labour));
    SET("downtime_cost", json_of_number(outlay.penalties));
    SET("cost", json_of_number(plan_cost(outlay)));
    return json;
}

static json_t *view_unit(const struct plan_input *input, size_t at)
{
    const struct plan_input_unit *unit = unit_details(input, at);
    json_t *json = json_object();

    SET("device", json_of_text(unit->device));
    SET("agent", json_of_text(unit->agent));
    SET("name", json_of_text(unit->name));
    SET("full_name", json_of_text(unit->full_name));
    SET("description", json_of_text(unit->description));
    SET("serial", json_of_text(unit->serial));
    SET("part", json_of_text(unit->part));
    SET("model", json_of_text(unit->model->name));
    SET("site", json_of_text(unit->site));
    SET("due", view_date(input, input->units.at[at].due));
    SET("likely", view_date(input, unit->due.median_hours));
    SET("reason", json_of_text(unit->due.reason));
    SET("provisional", json_boolean(unit->due.provisional));
    SET("threshold_assumed", json_boolean(unit->due.threshold_assumed));
    SET("health", json_string(health_names[unit->health]));
    SET("replace_by", json_of_time(unit->due.replace_by));
    return json;
}

static json_t *view_visit(const struct plan_input *input, const struct visit *visit)
{
    json_t *swaps = json_array();

    for (size_t i = 0; i < visit->n; i++)
        json_array_append_new(swaps, view_unit(input, visit->first + i));
    return json_pack("{so so so}", "date", view_date(input, visit->date), "hours_down",
                     json_of_number(visit->outlay.hours_down), "swaps", swaps);
}

/* A link in the answer's list. A plan's visits to one link are adjacent, so the first finds all. */
struct link_entry {
    size_t link;              /* The index in the input's list of links. */
    double due;               /* When the link's first unit is due. */
    size_t visit[STRATEGIES]; /* The index of the link's first visit in each strategy's plan. */
};

static json_t *view_link(const struct plan_input *input, const struct plan *plans,
                         enum strategy chosen, const struct link_entry *entry)
{
    const struct plan_input_link *link = input->links.at[entry->link];
    json_t *json = json_object();
    json_t *visits = json_array();

    for (enum strategy s = 0; s < STRATEGIES; s++) {
        struct outlay sum = { 0 };

        for (size_t i = entry->visit[s];
             i < plans[s].visits.n && plans[s].visits.at[i].link == entry->link; i++) {
            plan_add(&sum, plans[s].visits.at[i].outlay);
            if (s == chosen)
                json_array_append_new(visits, view_visit(input, &plans[s].visits.at[i]));
        }
        SET(strategy_names[s], view_outlay(sum));
    }
    return json_pack("{so so so so so}", "link", json_of_text(link->link), "site",
                     json_of_text(link->site), "due", view_date(input, entry->due), "strategies",
                     json, "visits", visits);
}

static int compare_link_entries(const void *left, const void *right)
{
    const struct link_entry *a = left;
    const struct link_entry *b = right;

    if (a->due != b->due)
        return a->due < b->due ? -1 : 1;
    return (a->link > b->link) - (a->link < b->link);
}

/* Writes the links, the most urgent first. They are written one at a time, so that no JSON tree of
 * the whole fleet is built. */
static void write_links(const struct plan_input *input, const struct plan *plans,
                        enum strategy chosen, struct buf *out)
{
    struct link_entry *entries = xcalloc(input->links.n, sizeof *entries);

    for (enum strategy s = 0; s < STRATEGIES; s++) {
        /* The loop runs backwards, so that each link ends up with its first visit. */
        for (size_t i = plans[s].visits.n; i-- > 0;) {
            const struct visit *visit = &plans[s].visits.at[i];

            entries[visit->link].link = visit->link;
            entries[visit->link].due = input->units.at[visit->first].due;
            entries[visit->link].visit[s] = i;
        }
    }
    qsort(entries, input->links.n, sizeof *entries, compare_link_entries);
    for (size_t i = 0; i < input->links.n; i++) {
        buf_puts(out, i ? ",\n" : "\n");
        json_append_to(out, view_link(input, plans, chosen, &entries[i]));
    }
    free(entries);
}

static json_t *view_tour(const struct plan_input *input, const struct tour *tour)
{
    const struct logistics *logistics = &input->rules.logistics;
    double hours = tour_hours(logistics, tour);
    json_t *json = json_object();
    json_t *stops = json_array();
    json_t *full_names = json_array();

    VEC_EACH (stop, tour->stops) {
        const struct plan_input_unit *unit = unit_details(input, stop->unit);

        json_array_append_new(stops, json_of_text(unit->device));
        json_array_append_new(full_names, json_of_text(unit->full_name));
    }
    SET("date", view_date(input, tour->date));
    SET("depot", json_of_text(tour->depot->name));
    SET("km", json_of_number(tour_total_km(logistics, tour)));
    SET("hours", json_of_number(hours));
    SET("shifts", json_of_number(ceil(hours / logistics->shift)));
    SET("stops", stops);
    SET("stop_full_names", full_names);
    return json;
}

/* A tour without a depot has no route, so it is not listed. */
static json_t *view_tours(const struct plan_input *input, const struct plan *plan)
{
    json_t *tours = json_array();

    VEC_EACH (tour, plan->tours)
        if (tour->depot)
            json_array_append_new(tours, view_tour(input, tour));
    return tours;
}

/* Groups the dates on which a spare is needed, which must be sorted, into orders. *in_stock gets
 * the number of spares that are needed too soon for an order placed today. */
static json_t *view_orders(const struct plan_input *input, date_list needed, double *in_stock)
{
    json_t *orders = json_array();
    size_t next = 0;

    while (next < needed.n && needed.at[next] <= input->order_lead_time)
        next++;
    *in_stock = (double)next;
    for (size_t first = next; first < needed.n; first = next) {
        while (next < needed.n && needed.at[next] < needed.at[first] + ORDER_SPACING)
            next++;
        json_array_append_new(orders,
                              json_pack("{so sI}", "order_by",
                                        view_date(input, needed.at[first] - input->order_lead_time),
                                        "units", (json_int_t)(next - first)));
    }
    return orders;
}

/* Lists the spares for each model. The stock is a reserve for random failures during the lead time,
 * plus the planned swaps for which an order would come too late. */
static json_t *view_spares(const struct plan_input *input, const struct plan *plan)
{
    date_list *needed = xcalloc(input->models.n, sizeof *needed);
    json_t *spares = json_array();

    VEC_EACH (tour, plan->tours)
        VEC_EACH (stop, tour->stops)
            VEC_PUSH(needed[unit_details(input, stop->unit)->model->number], tour->date);
    for (size_t i = 0; i < input->models.n; i++) {
        const struct plan_input_model *model = input->models.at[i];
        double hours_between_failures = acceleration_lifetime(model->fit);
        double reserve = reliability_spares(input->order_lead_time / hours_between_failures,
                                            input->service_level);
        double needed_soon;
        json_t *orders = view_orders(input, needed[i], &needed_soon);
        json_t *json = json_object();

        SET("model", json_of_text(model->name));
        SET("devices", json_integer((json_int_t)model->devices));
        SET("planned", json_integer((json_int_t)needed[i].n));
        SET("expected_failures", json_of_number(input->rules.horizon / hours_between_failures));
        SET("reserve", json_of_number(reserve));
        SET("stock", json_of_number(reserve + needed_soon));
        SET("yearly_stock_cost",
            json_of_number(cost_of_upkeep(0, 0, 0, model->price, reserve + needed_soon)));
        SET("orders", orders);
        json_array_append_new(spares, json);
        VEC_FREE(needed[i]);
    }
    free(needed);
    return spares;
}

static json_t *view_overview(const struct plan_input *input, const struct plan *plans,
                             enum strategy chosen)
{
    static const struct {
        enum guess bit;
        const char *name;
    } guesses[] = {
        { GUESS_PRICE, "price" },
        { GUESS_CUSTOMERS, "customers" },
        { GUESS_PLACE, "travel" },
        { GUESS_THRESHOLD, "threshold" },
    };
    json_t *json = json_object();
    json_t *strategies = json_object();
    json_t *assumed = json_array();

    for (enum strategy s = 0; s < STRATEGIES; s++)
        json_object_set_new(strategies, strategy_names[s], view_outlay(plans[s].total));
    for (size_t i = 0; i < COUNT(guesses); i++)
        if (input->guesses & guesses[i].bit)
            json_array_append_new(assumed, json_string(guesses[i].name));
    SET("time", json_of_time(input->now));
    SET("clock_in_doubt", json_boolean(input->clock_in_doubt));
    SET("horizon_hours", json_of_number(input->rules.horizon));
    SET("window_hours", json_of_number(input->rules.window));
    SET("order_lead_time_hours", json_of_number(input->order_lead_time));
    SET("service_level", json_of_number(input->service_level));
    SET("devices", json_integer((json_int_t)input->devices));
    SET("without_forecast", json_integer((json_int_t)input->without_forecast));
    SET("due", json_of_number(plans[STRATEGY_WORN].total.units));
    SET("assumed", assumed);
    SET("strategies", strategies);
    SET("strategy", json_string(strategy_names[chosen]));
    SET("spares", view_spares(input, &plans[chosen]));
    SET("tours", view_tours(input, &plans[chosen]));
    return json;
}

void answer_json(struct plan_input *input, enum strategy chosen, struct buf *out)
{
    struct plan plans[STRATEGIES];

    plan_sort(input->units.at, input->units.n);
    for (enum strategy s = 0; s < STRATEGIES; s++)
        plan_make(&input->rules, s, input->units.at, input->units.n, &plans[s]);
    json_append_to(out, view_overview(input, plans, chosen));
    out->length--; /* Remove the closing brace, because the links go into the same object. */
    buf_puts(out, ",\"links\":[");
    write_links(input, plans, chosen, out);
    buf_puts(out, "]}\n");
    for (enum strategy s = 0; s < STRATEGIES; s++)
        plan_free(&plans[s]);
}

static void write_swap(const struct plan_input *input, const struct tour *tour, double tour_number,
                       size_t at, struct buf *out)
{
    const struct plan_unit *unit = &input->units.at[at];
    const struct plan_input_unit *text = unit->owner;

    cells_text(out, date_text(input, tour->date).text);
    cells_number(out, tour->depot ? tour_number : NAN);
    cells_text(out, tour->depot ? tour->depot->name : NULL);
    cells_text(out, input->links.at[unit->link]->link);
    cells_text(out, text->site);
    cells_text(out, text->device);
    cells_text(out, text->serial);
    cells_text(out, text->model->name);
    cells_text(out, date_text(input, unit->due).text);
    cells_text(out, date_text(input, text->due.median_hours).text);
    cells_text(out, text->due.reason);
    cells_text(out, text->due.provisional ? "true" : "false");
    cells_text(out, text->due.threshold_assumed ? "true" : "false");
    cells_text(out, health_names[text->health]);
    cells_text(out, text->due.replace_by ? timestamp_format(text->due.replace_by).text : NULL);
    cells_text(out, text->agent);
    cells_text(out, text->name);
    cells_text(out, text->part);
    cells_text(out, text->description);
    cells_end_row(out);
}

void answer_csv(struct plan_input *input, enum strategy chosen, struct buf *out)
{
    struct buf rows = { 0 };
    struct plan plan;
    double tour_number = 0;

    plan_sort(input->units.at, input->units.n);
    plan_make(&input->rules, chosen, input->units.at, input->units.n, &plan);
    buf_puts(&rows, "date,tour,depot,link,site,device,serial,model,due,likely,reason,provisional,"
                    "threshold_assumed,health,replace_by,agent,name,part,description\r\n");
    VEC_EACH (tour, plan.tours) {
        if (tour->depot)
            tour_number++;
        VEC_EACH (stop, tour->stops)
            write_swap(input, tour, tour_number, stop->unit, &rows);
    }
    /* Spreadsheets need a byte order mark to recognise UTF-8. Plain ASCII gets none. */
    buf_printf(out, "%s%s", utf8_count(rows.data) < rows.length ? CELLS_BOM : "", rows.data);
    buf_free(&rows);
    plan_free(&plan);
}
