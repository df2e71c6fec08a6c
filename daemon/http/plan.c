/* The route for the replacement plan, which is made away from the loop. */
#include "http/routes.h"

#include "base/units.h"
#include "http/filter.h"
#include "jobs.h"
#include "plan/answer.h"
#include "text/words.h"

struct planning {
    struct job job;
    struct call *call;
    struct plan_input input;
    int strategy, csv;
    struct buf answer;
};

static void work(struct job *job)
{
    struct planning *p = (struct planning *)job;

    (p->csv ? answer_csv : answer_json)(&p->input, (enum strategy)p->strategy, &p->answer);
}

static void done(struct job *job)
{
    struct planning *p = (struct planning *)job;
    struct call *call = p->call;

    plan_input_free(&p->input);
    call->answer = p->answer;
    if (!p->answer.length)
        call_fail(call, 503, "the daemon is stopping; ask again later");
    else if (p->csv)
        call->content_type = "text/csv; charset=utf-8";
    call->resume(call);
}

void route_plan(struct call *call)
{
    struct planning *p = ARENA_NEW(&call->arena, struct planning, 1);
    int64_t horizon = YEAR, window = call_config(call)->plan.window;
    VEC(const struct device *) chosen = { 0 };
    struct filter filter;

    *p = (struct planning){ .job = { .work = work, .done = done },
                            .call = call,
                            .strategy = STRATEGY_WINDOW };
    if (!filter_read(call, &filter) || !call_duration(call, "horizon", 100 * YEAR, &horizon) ||
        !call_duration(call, "window", 100 * YEAR, &window) ||
        !call_choice(call, "strategy", strategy_names, &p->strategy) ||
        !call_choice(call, "format", WORDS("json", "csv"), &p->csv))
        return;
    FLEET_EACH_DEVICE (device, call->parts->fleet)
        if (filter_admits(&filter, device))
            VEC_PUSH(chosen, device);
    plan_input_make(&p->input, call->parts->fleet, chosen.at, chosen.n, horizon, window, call->now);
    VEC_FREE(chosen);
    call->deferred = true;
    jobs_add(call->parts->plan_jobs, &p->job);
}
