/* The route for the replacement plan, which a worker thread makes. */
#include "http/routes.h"

#include "base/units.h"
#include "http/filter.h"
#include "jobs.h"
#include "plan/answer.h"
#include "text/words.h"
#include "timekeeper/timekeeper.h"

#define MAX_HORIZON (100 * YEAR)

struct planning {
    struct job job; /* Must be first: the job's callbacks cast it to the planning. */
    struct call *call;
    struct plan_input input;
    int strategy;
    int csv;
    struct buf answer; /* Stays empty if the job is cancelled before it runs. */
};

static void work(struct job *job)
{
    struct planning *planning = (struct planning *)job;

    enum strategy strategy = (enum strategy)planning->strategy;

    if (planning->csv)
        answer_csv(&planning->input, strategy, &planning->answer);
    else
        answer_json(&planning->input, strategy, &planning->answer);
}

static void done(struct job *job)
{
    struct planning *planning = (struct planning *)job;
    struct call *call = planning->call;

    plan_input_free(&planning->input);
    call->answer = planning->answer;
    if (!planning->answer.length)
        call_fail(call, 503, "the daemon is stopping; ask again later");
    else if (planning->csv)
        call->content_type = "text/csv; charset=utf-8";
    call->resume(call);
}

void route_plan(struct call *call)
{
    struct planning *planning = ARENA_NEW(&call->arena, struct planning, 1);
    int64_t horizon = YEAR;
    int64_t window = call_config(call)->plan.window;
    VEC(const struct device *) chosen = { 0 };
    struct filter filter;

    *planning = (struct planning){ .job = { .work = work, .done = done },
                                   .call = call,
                                   .strategy = STRATEGY_WINDOW };
    if (!filter_read(call, &filter) || !call_duration(call, "horizon", MAX_HORIZON, &horizon) ||
        !call_duration(call, "window", MAX_HORIZON, &window) ||
        !call_choice(call, "strategy", strategy_names, &planning->strategy) ||
        !call_choice(call, "format", WORDS("json", "csv"), &planning->csv))
        return;
    FLEET_EACH_DEVICE (device, call->parts->fleet)
        if (filter_matches(&filter, device))
            VEC_PUSH(chosen, device);
    plan_input_make(&planning->input, call->parts->fleet, chosen.at, chosen.n, horizon, window,
                    call->now);
    planning->input.clock_in_doubt = timekeeper_in_doubt(call->parts->timekeeper);
    VEC_FREE(chosen);
    call->deferred = true;
    jobs_add(call->parts->plan_jobs, &planning->job);
}
