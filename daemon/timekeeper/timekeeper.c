#include "timekeeper/timekeeper.h"

#include "alarm/alarms.h"
#include "clock.h"
#include "fleet/journal.h"
#include "fleet/observe.h"
#include "log.h"
#include "model/clock_correction.h"
#include "store/audit/formats.h"
#include "store/store.h"
#include "text/timestamp.h"

/* A correction that could not be written is tried again after this long. */
#define RETRY_INTERVAL (10 * MINUTE)

/* The operator's client waits for the store, and then gets its answer within this time. */
#define ANSWER_TIME (SECOND / 2)

struct timekeeper {
    struct alarms *alarms;
    struct store *store;
    struct clock_record *record; /* It belongs to the store. */
    char *accepted_by;
    int64_t no_restart_before; /* On the monotonic clock. */
};

/* Brings the record up to the present. */
static struct clock_verdict judge(struct timekeeper *keeper)
{
    int64_t now = clock_now();

    keeper->record->latest = MAX(keeper->record->latest, now);
    observe_unconfirmed_time(keeper->alarms->fleet, clock_record_unconfirmed(keeper->record).total);
    return clock_judge(keeper->record, clock_system_offset());
}

static void record_jump(struct timekeeper *keeper)
{
    const struct clock_jump *jump = &keeper->record->jumps.at[keeper->record->jumps.n - 1];
    char *text = xasprintf("time went from %s to %s, through downtime or a step of the clock",
                           timestamp_format(jump->from).text, timestamp_format(jump->to).text);
    struct audit_event event = {
        .time = jump->to, .type = EVENT_CLOCK_JUMPED, .resource = CLOCK_RESOURCE, .text = text
    };

    log_info("%s", text);
    journal_add_event(
        keeper->alarms->fleet, event,
        json_pack("{sI sI}", "from", (json_int_t)jump->from, "to", (json_int_t)jump->to));
    free(text);
}

static void confirm_jumps(struct timekeeper *keeper, const char *actor)
{
    struct unconfirmed_jumps jumps = clock_record_unconfirmed(keeper->record);
    struct audit_event event = { .time = clock_now(),
                                 .type = EVENT_CLOCK_ACCEPTED,
                                 .resource = CLOCK_RESOURCE,
                                 .actor = actor,
                                 .text = "the system clock was accepted as right" };

    if (!jumps.total)
        return;
    clock_record_accept(keeper->record);
    journal_add_event(
        keeper->alarms->fleet, event,
        json_pack("{sI sI}", "from", (json_int_t)jumps.from, "to", (json_int_t)jumps.to));
    store_save_jumps(keeper->store);
}

struct timekeeper *timekeeper_new(struct alarms *alarms, struct store *store,
                                  const char *accepted_by)
{
    struct timekeeper *keeper = xcalloc(1, sizeof *keeper);

    keeper->alarms = alarms;
    keeper->store = store;
    keeper->record = store_clock_record(store);

    /* The history must not run backwards, even if the system clock has. */
    clock_start(keeper->record->latest + 1);
    if (clock_record_resume(keeper->record, clock_now())) {
        record_jump(keeper);
        store_save_jumps(store);
    }
    if (accepted_by)
        confirm_jumps(keeper, accepted_by);
    if (judge(keeper).follow)
        keeper->no_restart_before = clock_monotonic() + RETRY_INTERVAL;
    return keeper;
}

void timekeeper_free(struct timekeeper *keeper)
{
    free(keeper->accepted_by);
    free(keeper);
}

/* Causes are stored, so they must not be reworded. A step keeps its cause when it is followed. */
static const char *cause_of(enum clock_state state)
{
    if (state == CLOCK_BEHIND)
        return "behind";
    return state == CLOCK_IMPLAUSIBLE ? "implausible" : "jumped";
}

static void review_alarm(struct timekeeper *keeper, struct clock_verdict verdict)
{
    struct buf text = { 0 };

    if (!verdict.alarm) {
        alarms_set_own(keeper->alarms, ALARM_CLOCK, NULL, NULL, clock_now());
        return;
    }

    struct clock_status status = timekeeper_status(keeper);

    timekeeper_explain(&status, &text);
    alarms_set_own(keeper->alarms, ALARM_CLOCK, cause_of(verdict.state), text.data, status.now);
    buf_free(&text);
}

static bool clocks_disagree(enum clock_state state)
{
    return state == CLOCK_AHEAD || state == CLOCK_BEHIND;
}

bool timekeeper_tick(struct timekeeper *keeper)
{
    struct clock_verdict verdict = judge(keeper);

    if (!clocks_disagree(verdict.state))
        xstrset(&keeper->accepted_by, NULL);

    /* Closing a store that is in trouble could lose what it holds, or open another file. */
    if ((verdict.follow || keeper->accepted_by) && clock_monotonic() >= keeper->no_restart_before &&
        !store_health(keeper->store).trouble)
        return true;
    if (verdict.settled && !keeper->accepted_by)
        review_alarm(keeper, verdict);
    return false;
}

const char *timekeeper_accepted_by(const struct timekeeper *keeper)
{
    return keeper->accepted_by;
}

static void allow_restart(void *context, bool written)
{
    struct timekeeper *keeper = context;

    (void)written;
    keeper->no_restart_before = clock_monotonic() + ANSWER_TIME;
}

bool timekeeper_accept(struct timekeeper *keeper, const char *actor)
{
    struct clock_status status = timekeeper_status(keeper);

    if (status.system < EARLIEST_PLAUSIBLE_TIME)
        return false;
    if (clocks_disagree(status.state)) {
        xstrset(&keeper->accepted_by, actor);
        keeper->no_restart_before = FOREVER;
        store_sync(keeper->store, allow_restart, keeper);
        return true;
    }
    confirm_jumps(keeper, actor);
    review_alarm(keeper, judge(keeper));
    return true;
}

bool timekeeper_in_doubt(struct timekeeper *keeper)
{
    return judge(keeper).alarm;
}

struct clock_status timekeeper_status(struct timekeeper *keeper)
{
    struct clock_verdict verdict = judge(keeper);
    const struct clock_record *record = keeper->record;
    struct clock_status status = { .state = verdict.state,
                                   .system = record->latest + clock_system_offset().lead,
                                   .now = record->latest,
                                   .jumps = clock_record_unconfirmed(record),
                                   .correcting = verdict.follow || keeper->accepted_by };

    if (verdict.state == CLOCK_BEHIND) {
        struct clock_correction correction = clock_correction_plan(record, status.system, true);

        status.loss = clock_correction_loss(&correction, record);
        VEC_FREE(correction.shifts);
    }
    return status;
}
