#include "plan/answer.h"

#include <math.h>

#include "base/units.h"
#include "model/reliability.h"
#include "text/cells.h"
#include "text/json.h"
#include "text/timestamp.h"
#include "text/utf8.h"

#define ORDER_SPACING (30.0 * 24) /* hours: what is needed within it goes into one order */

typedef VEC(double) date_list;

static const struct plan_input_unit *about(const struct plan_input *input, size_t unit)
{
    return input->units.at[unit].owner;
}

static struct timestamp_text date_text(const struct plan_input *input, double hours)
{
    return isfinite(hours) ? timestamp_date(input->now + llround(fmax(hours, 0) * HOUR))
                           : (struct timestamp_text){ "" };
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
    const struct plan_input_unit *unit = about(input, at);
    json_t *json = json_object();

    SET("device", json_of_text(unit->device));
    SET("serial", json_of_text(unit->serial));
    SET("model", json_of_text(unit->model->name));
    SET("site", json_of_text(unit->site));
    SET("due", view_date(input, input->units.at[at].due));
    SET("likely", view_date(input, unit->due.median_hours));
    SET("reason", json_of_text(unit->due.reason));
    SET("provisional", json_boolean(unit->due.provisional));
    SET("threshold_assumed", json_boolean(unit->due.threshold_assumed));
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

/* A link, and where its first visit is in each plan. */
struct chapter {
    double due;
    size_t link, visit[STRATEGIES];
};

static json_t *view_link(const struct plan_input *input, const struct plan *plans,
                         enum strategy chosen, const struct chapter *chapter)
{
    const struct plan_input_link *link = input->links.at[chapter->link];
    json_t *json = json_object(), *visits = json_array();

    for (enum strategy s = 0; s < STRATEGIES; s++) {
        struct outlay sum = { 0 };

        for (size_t i = chapter->visit[s];
             i < plans[s].visits.n && plans[s].visits.at[i].link == chapter->link; i++) {
            plan_add(&sum, plans[s].visits.at[i].outlay);
            if (s == chosen)
                json_array_append_new(visits, view_visit(input, &plans[s].visits.at[i]));
        }
        SET(strategy_names[s], view_outlay(sum));
    }
    return json_pack("{so so so so so}", "link", json_of_text(link->link), "site",
                     json_of_text(link->site), "due", view_date(input, chapter->due), "strategies",
                     json, "visits", visits);
}

static int compare_chapters(const void *left, const void *right)
{
    const struct chapter *a = left, *b = right;

    return a->due != b->due ? (a->due < b->due ? -1 : 1)
                            : (a->link > b->link) - (a->link < b->link);
}

/* The most urgent first. */
static void write_links(const struct plan_input *input, const struct plan *plans,
                        enum strategy chosen, struct buf *out)
{
    struct chapter *chapters = xcalloc(input->links.n, sizeof *chapters);

    for (enum strategy s = 0; s < STRATEGIES; s++) {
        for (size_t i = plans[s].visits.n; i-- > 0;) {
            const struct visit *visit = &plans[s].visits.at[i];

            chapters[visit->link].link = visit->link;
            chapters[visit->link].due = input->units.at[visit->first].due;
            chapters[visit->link].visit[s] = i;
        }
    }
    qsort(chapters, input->links.n, sizeof *chapters, compare_chapters);
    for (size_t i = 0; i < input->links.n; i++) {
        buf_puts(out, i ? ",\n" : "\n");
        json_append_to(out, view_link(input, plans, chosen, &chapters[i]));
    }
    free(chapters);
}

static json_t *view_tours(const struct plan_input *input, const struct plan *plan)
{
    const struct logistics *logistics = &input->rules.logistics;
    json_t *tours = json_array();

    VEC_EACH (tour, plan->tours) {
        if (!tour->depot)
            continue;

        json_t *stops = json_array();
        double hours = tour_hours(logistics, tour);

        VEC_EACH (stop, tour->stops)
            json_array_append_new(stops, json_of_text(about(input, stop->unit)->device));
        json_array_append_new(
            tours, json_pack("{so so so so so so}", "date", view_date(input, tour->date), "depot",
                             json_of_text(tour->depot->name), "km",
                             json_of_number(tour_total_km(logistics, tour)), "hours",
                             json_of_number(hours), "shifts",
                             json_of_number(ceil(hours / logistics->shift)), "stops", stops));
    }
    return tours;
}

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

/* What must be on the shelf is what an order placed today would come too late for. */
static json_t *view_spares(const struct plan_input *input, const struct plan *plan)
{
    date_list *needed = xcalloc(input->models.n, sizeof *needed);
    json_t *spares = json_array();

    VEC_EACH (tour, plan->tours)
        VEC_EACH (stop, tour->stops)
            VEC_PUSH(needed[about(input, stop->unit)->model->number], tour->date);
    for (size_t i = 0; i < input->models.n; i++) {
        const struct plan_input_model *model = input->models.at[i];
        double reserve =
                   reliability_spares(input->order_lead_time / acceleration_lifetime(model->fit),
                                      input->service_level),
               soon;
        json_t *json = json_object(), *orders = view_orders(input, needed[i], &soon);

        SET("model", json_of_text(model->name));
        SET("devices", json_integer((json_int_t)model->devices));
        SET("planned", json_integer((json_int_t)needed[i].n));
        SET("expected_failures",
            json_of_number(input->rules.horizon / acceleration_lifetime(model->fit)));
        SET("reserve", json_of_number(reserve));
        SET("stock", json_of_number(reserve + soon));
        SET("yearly_stock_cost",
            json_of_number(cost_of_upkeep(0, 0, 0, model->price, reserve + soon)));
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
    static const char *const guesses[] = { "price", "customers", "travel", "threshold" };
    json_t *json = json_object(), *strategies = json_object(), *assumed = json_array();

    for (enum strategy s = 0; s < STRATEGIES; s++)
        json_object_set_new(strategies, strategy_names[s], view_outlay(plans[s].total));
    for (size_t i = 0; i < COUNT(guesses); i++)
        if (input->guesses >> i & 1)
            json_array_append_new(assumed, json_string(guesses[i]));
    SET("time", json_of_time(input->now));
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
    out->length--; /* the object goes on */
    buf_puts(out, ",\"links\":[");
    write_links(input, plans, chosen, out);
    buf_puts(out, "]}\n");
    for (enum strategy s = 0; s < STRATEGIES; s++)
        plan_free(&plans[s]);
}

static void write_swap(const struct plan_input *input, const struct tour *tour, double number,
                       size_t at, struct buf *out)
{
    const struct plan_unit *unit = &input->units.at[at];
    const struct plan_input_unit *text = unit->owner;

    cells_text(out, date_text(input, tour->date).text);
    cells_number(out, tour->depot ? number : NAN);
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
    cells_end_row(out);
}

void answer_csv(struct plan_input *input, enum strategy chosen, struct buf *out)
{
    struct buf rows = { 0 };
    struct plan plan;
    double number = 0;

    plan_sort(input->units.at, input->units.n);
    plan_make(&input->rules, chosen, input->units.at, input->units.n, &plan);
    buf_puts(&rows, "date,tour,depot,link,site,device,serial,model,due,likely,reason,provisional,"
                    "threshold_assumed\r\n");
    VEC_EACH (tour, plan.tours) {
        number += tour->depot != NULL;
        VEC_EACH (stop, tour->stops)
            write_swap(input, tour, number, stop->unit, &rows);
    }
    buf_printf(out, "%s%s", utf8_count(rows.data) < rows.length ? CELLS_BOM : "", rows.data);
    buf_free(&rows);
    plan_free(&plan);
}
