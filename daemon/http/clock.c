/* The routes that show the state of the clock, and by which an operator accepts the system clock.
 */
#include "http/routes.h"

#include "text/timestamp.h"
#include "text/words.h"
#include "timekeeper/timekeeper.h"

static json_t *view_jumps(const struct unconfirmed_jumps *jumps)
{
    if (!jumps->total)
        return json_null();

    json_t *json = json_object();

    SET("from", json_of_time(jumps->from));
    SET("to", json_of_time(jumps->to));
    SET("hours", json_of_number(in_hours(jumps->total)));
    SET("confirmed_in_hours", json_of_number(in_hours(jumps->remaining)));
    return json;
}

json_t *routes_view_clock(struct timekeeper *keeper)
{
    struct clock_status status = timekeeper_status(keeper);
    json_t *json = json_object();
    struct buf text = { 0 };

    timekeeper_explain(&status, &text);
    SET("state", json_string(clock_state_names[status.state]));
    SET("text", json_of_text(text.data));
    SET("time", json_of_time(status.now));
    SET("system_time", json_of_time(status.system));
    SET("jump", view_jumps(&status.jumps));
    SET("correcting", json_boolean(status.correcting));
    buf_free(&text);
    return json;
}

void route_clock(struct call *call)
{
    call_answer(call, routes_view_clock(call->parts->timekeeper));
}

void route_accept_clock(struct call *call)
{
    struct timekeeper *keeper = call->parts->timekeeper;
    struct diag err = { 0 };

    yaml_is_map(call_body(call, &err), WORDS(NULL), &err);
    if (diag_failed(&err))
        call_fail(call, 400, "%s", err.text);
    else if (!timekeeper_accept(keeper, call->actor))
        call_fail(call, 409,
                  "the system clock says %s, which is long before lifetimed was released; set it "
                  "right, and lifetimed follows it by itself",
                  timestamp_format(timekeeper_status(keeper).system).text);
    else
        route_clock(call);
}
