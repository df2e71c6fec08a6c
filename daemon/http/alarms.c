/* The routes for alarms, their shelves and their destinations. */
#include "http/routes.h"

#include <string.h>

#include "alarm/describe.h"
#include "alarm/shelves.h"
#include "base/units.h"
#include "fleet/journal.h"
#include "http/page.h"
#include "notify/notifier.h"
#include "store/store.h"
#include "text/words.h"

#define WINDOW_KEYS "from", "until", "duration", "reason"
#define LONGEST_SHELF YEAR

enum { LONGEST_REASON = 1000 };

static json_t *render_alarm(struct call *call, void *alarm)
{
    return describe_alarm(call->parts->alarms, alarm);
}

void route_alarms(struct call *call)
{
    const char *resource = call_argument(call, "resource");
    int type = -1, severity = -1, state = -1;
    bool all;
    struct page *page;

    if (!call_flag(call, "all", &all) || !call_choice(call, "type", alarm_type_names, &type) ||
        !call_choice(call, "severity", severity_names, &severity) ||
        !call_choice(call, "operator_state", operator_state_names, &state) ||
        !(page = page_start(call, false)))
        return;
    VEC_EACH (entry, call->parts->alarms->all) {
        struct alarm *alarm = *entry;
        double rank = alarm->cleared ? 1 : -(double)alarm->severity; /* the worst first */

        if ((all || !alarm->cleared) && (!resource || !strcmp(resource, alarm->resource)) &&
            (type < 0 || type == (int)alarm->type) &&
            (severity < 0 || severity == (int)alarm->severity) &&
            (state < 0 || state == (int)alarm_operator_state(alarm)))
            page_offer(page, (struct page_item){ rank, alarm->resource,
                                                 alarm_type_names[alarm->type], alarm });
    }
    page_answer(page, "alarms", render_alarm);
}

/* The call's subject as a number from 1 to `most`. Answers 404 and gives 0 if it is none. */
static size_t subject_id(struct call *call, size_t most, const char *what, const char *verb)
{
    size_t id =
        call->subject[strspn(call->subject, "0123456789")] ? 0 : strtoull(call->subject, NULL, 10);

    if (id >= 1 && id <= most)
        return id;
    call_fail(call, 404, "there is no %s \"%.80s\"; give the number that `lifetimectl %s` shows",
              what, call->subject, verb);
    return 0;
}

static struct alarm *subject_alarm(struct call *call)
{
    size_t id = subject_id(call, call->parts->alarms->all.n, "alarm", "alarms");

    return id ? call->parts->alarms->all.at[id - 1] : NULL;
}

static void add_event(void *history, const struct audit_event *event)
{
    json_array_append_new(history,
                          json_pack("{so so so so}", "time", json_of_time(event->time), "event",
                                    json_of_text(event->type), "by", json_of_text(event->actor),
                                    "text", json_of_text(event->text)));
}

void route_alarm(struct call *call)
{
    struct alarm *alarm = subject_alarm(call);

    if (!alarm)
        return;

    json_t *json = render_alarm(call, alarm), *history = json_array();
    bool read = store_alarm_events(call->parts->store, alarm, add_event, history);

    SET("history", history);
    call_answer(call, json);
    if (!read)
        call_fail(call, 503,
                  "the stored history cannot be read; see the store's fault in the status");
}

static const char *reason_in(const struct yaml *body, struct diag *err)
{
    const char *reason = yaml_text(yaml_get(body, "reason"), NULL, err);

    if (reason && strlen(reason) > LONGEST_REASON)
        diag_fail(err, NOWHERE, "the reason is too long; use at most %d bytes", LONGEST_REASON);
    return reason;
}

static void handle(struct call *call, enum operator_state state)
{
    struct alarm *alarm = subject_alarm(call);
    struct diag err = { 0 };
    const struct yaml *body = call_body(call, &err);

    yaml_is_map(body, WORDS("reason"), &err);

    const char *reason = reason_in(body, &err);

    if (alarm && diag_failed(&err)) {
        call_fail(call, 400, "%s", err.text);
    } else if (alarm) {
        alarms_handle(call->parts->alarms, alarm, state, call->actor, reason, call->now);
        call_answer(call, render_alarm(call, alarm));
    }
}

void route_ack(struct call *call)
{
    handle(call, OPERATOR_ACK);
}

void route_close(struct call *call)
{
    handle(call, OPERATOR_CLOSED);
}

/* Every shelf ends, so that none can be forgotten. Answers 400 and gives NULL on any fault. */
static struct shelf *open_shelf(struct call *call, const struct yaml *body, struct shelf shelf,
                                struct diag *err)
{
    int64_t duration = yaml_duration(yaml_get(body, "duration"), DAY, SECOND, LONGEST_SHELF, err);

    shelf.from = yaml_time(yaml_get(body, "from"), call->now, err);
    shelf.until = yaml_time(yaml_get(body, "until"), shelf.from + duration, err);
    shelf.from = MAX(shelf.from, call->now);
    shelf.actor = call->actor;
    shelf.reason = reason_in(body, err);
    if (yaml_get(body, "until") && yaml_get(body, "duration"))
        diag_fail(err, NOWHERE, "until and duration are both given; leave one out");
    if (shelf.until <= shelf.from || shelf.until - shelf.from > LONGEST_SHELF)
        diag_fail(err, NOWHERE,
                  "the shelf would be over before it began, or last over a year; check the times, "
                  "which are UTC unless they say otherwise");
    if (!diag_failed(err))
        return shelves_open(call->parts->alarms, shelf, call->now);
    call_fail(call, 400, "%s", err->text);
    return NULL;
}

void route_shelve(struct call *call)
{
    struct alarm *alarm = subject_alarm(call);
    struct diag err = { 0 };
    const struct yaml *body = call_body(call, &err);

    yaml_is_map(body, WORDS(WINDOW_KEYS), &err);

    struct shelf *shelf = alarm
                              ? open_shelf(call, body,
                                           (struct shelf){ .device = alarm->resource,
                                                           .type = alarm_type_names[alarm->type] },
                                           &err)
                              : NULL;

    if (shelf)
        call_answer(call, render_alarm(call, alarm));
}

static json_t *render_shelf(struct call *call, void *object)
{
    const struct shelf *shelf = object;
    json_t *json = json_object();
    json_int_t alarms = 0;

    VEC_EACH (alarm, call->parts->alarms->all)
        alarms += (*alarm)->shelf == shelf;
    SET("id", json_integer(shelf->id));
    SET("device", json_of_text(shelf->device));
    SET("agent", json_of_text(shelf->agent));
    SET("label", shelf->label.key ? json_sprintf("%s:%s", shelf->label.key, shelf->label.value)
                                  : json_null());
    SET("type", json_of_text(shelf->type));
    SET("from", json_of_time(shelf->from));
    SET("until", json_of_time(shelf->until));
    SET("by", json_of_text(shelf->actor));
    SET("reason", json_of_text(shelf->reason));
    SET("alarms", json_integer(alarms));
    return json;
}

static bool label_is_in_use(const struct fleet *fleet, struct label label)
{
    const struct config *config = fleet_config(fleet);

    VEC_EACH (agent, config->agents)
        if (words_equal(labels_value((*agent)->labels, label.key), label.value))
            return true;
    FLEET_EACH_DEVICE (device, fleet)
        if (words_equal(labels_value(device_labels(device), label.key), label.value))
            return true;
    return false;
}

/* A name that fits nothing is refused, since a slip would show only when the pagers went off. */
static struct shelf read_criteria(struct call *call, const struct yaml *body, struct diag *err)
{
    const struct fleet *fleet = call->parts->fleet;
    const char *label = yaml_text(yaml_get(body, "label"), NULL, err),
               *colon = label ? strchr(label, ':') : NULL;
    int type = yaml_choice(yaml_get(body, "type"), -1, alarm_type_names, err);
    struct shelf shelf = { .device = yaml_text(yaml_get(body, "device"), NULL, err),
                           .agent = yaml_text(yaml_get(body, "agent"), NULL, err),
                           .type = type < 0 ? NULL : alarm_type_names[type] };

    if (colon)
        shelf.label = (struct label){ arena_strndup(&call->arena, label, (size_t)(colon - label)),
                                      colon + 1 };
    if (label && !(colon && label_is_in_use(fleet, shelf.label)))
        diag_fail(err, NOWHERE,
                  "nothing has the label \"%.80s\"; write it as KEY:VALUE, as `lifetimectl show` "
                  "gives them",
                  label);
    if (shelf.device && !fleet_find_device(fleet, shelf.device))
        diag_fail(err, NOWHERE, "there is no device \"%.200s\"; see `lifetimectl devices`",
                  shelf.device);
    if (shelf.agent && !fleet_find_agent(fleet, shelf.agent))
        diag_fail(err, NOWHERE, "there is no agent \"%.200s\"; see `lifetimectl agents`",
                  shelf.agent);
    if (!shelf.device && !shelf.agent && !label && !shelf.type)
        diag_fail(err, NOWHERE,
                  "this would shelve every alarm; give a device, an agent, a label or a type");
    return shelf;
}

void route_add_shelf(struct call *call)
{
    struct diag err = { 0 };
    const struct yaml *body = call_body(call, &err);

    yaml_is_map(body, WORDS("device", "agent", "label", "type", WINDOW_KEYS), &err);

    struct shelf *shelf = open_shelf(call, body, read_criteria(call, body, &err), &err);

    if (shelf)
        call_answer(call, render_shelf(call, shelf));
}

void route_shelves(struct call *call)
{
    struct page *page;
    bool all;

    if (!call_flag(call, "all", &all) || !(page = page_start(call, false)))
        return;
    VEC_EACH (shelf, call->parts->alarms->shelves)
        if (all || (*shelf)->until > call->now)
            page_offer(page, (struct page_item){ (double)(*shelf)->id, "", "-", *shelf });
    page_answer(page, "shelves", render_shelf);
}

void route_end_shelf(struct call *call)
{
    struct alarms *alarms = call->parts->alarms;
    size_t id = subject_id(call, alarms->shelves.n, "shelf", "shelve");

    if (!id)
        return;
    if (alarms->shelves.at[id - 1]->until > call->now)
        shelves_end(alarms, alarms->shelves.at[id - 1], call->actor, call->now);
    call_answer(call, render_shelf(call, alarms->shelves.at[id - 1]));
}

json_t *routes_view_destinations(const struct notifier *notifier)
{
    json_t *json = json_array();
    struct destination_health health;

    for (size_t i = 0; notifier_health(notifier, i, &health); i++)
        json_array_append_new(
            json,
            json_pack("{so ss sb so sb sI sI so}", "name", json_of_text(health.config->name),
                      "type", medium_names[health.config->medium], "ok", !health.error, "error",
                      json_of_text(health.error), "confirms", health.confirms, "waiting",
                      (json_int_t)health.waiting, "delivered", (json_int_t)health.delivered,
                      "last_delivered", json_of_time(health.last_delivered)));
    return json;
}

static void answer_test(void *context)
{
    struct call *call = context;

    call_answer(call,
                json_pack("{so}", "destinations", routes_view_destinations(call->parts->notifier)));
    call->resume(call);
}

void route_test_destinations(struct call *call)
{
    call->deferred = notifier_test(call->parts->notifier, answer_test, call);
    if (!call_config(call)->destinations.n)
        call_fail(call, 400,
                  "alarms are sent nowhere; add a destination under `notify` in the config");
    else if (!call->deferred)
        call_fail(call, 503, "another test is running; try again in a moment");
}
