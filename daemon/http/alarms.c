/* The routes for alarms, their shelves and their destinations. */
#include "http/routes.h"

#include <string.h>

#include "alarm/config_alarm.h"
#include "alarm/describe.h"
#include "alarm/shelves.h"
#include "base/units.h"
#include "fleet/full_name.h"
#include "fleet/journal.h"
#include "http/page.h"
#include "notify/notifier.h"
#include "store/store.h"
#include "text/words.h"

/* The keys that every request for a shelf may have. */
#define WINDOW_KEYS "from", "until", "duration", "reason"
#define MAX_SHELF_DURATION YEAR

enum { MAX_REASON_BYTES = 1000 };

static json_t *render_alarm(struct call *call, void *alarm)
{
    return describe_alarm(call->parts->alarms, alarm);
}

void route_alarms(struct call *call)
{
    const char *resource = call_resolve_id(call, call_argument(call, "resource"));
    int type = -1; /* For each of these three, -1 matches any alarm. */
    int severity = -1;
    int state = -1;
    bool all;

    if (!call_flag(call, "all", &all) || !call_choice(call, "type", alarm_type_names, &type) ||
        !call_choice(call, "severity", severity_names, &severity) ||
        !call_choice(call, "operator_state", operator_state_names, &state))
        return;

    struct page *page = page_start(call, false);

    if (!page)
        return;
    VEC_EACH (entry, call->parts->alarms->all) {
        struct alarm *alarm = *entry;
        /* The most severe alarms come first, and the cleared ones last. */
        double rank = alarm->cleared ? 1 : -(double)alarm->severity;

        if ((all || !alarm->cleared) && (!resource || !strcmp(resource, alarm->resource)) &&
            (type < 0 || type == (int)alarm->type) &&
            (severity < 0 || severity == (int)alarm->severity) &&
            (state < 0 || state == (int)alarm_operator_state(alarm)))
            page_offer(page, (struct page_item){ .number = rank,
                                                 .text = alarm->resource,
                                                 .id = alarm_type_names[alarm->type],
                                                 .object = alarm });
    }
    page_answer(page, "alarms", render_alarm);
}

/* Returns the call's subject as a number, or 0 if it is none. */
static int64_t subject_number(const struct call *call)
{
    bool is_number = call->subject[strspn(call->subject, "0123456789")] == '\0';

    return is_number ? strtoll(call->subject, NULL, 10) : 0;
}

/* Answers 404. `what` names the kind of object, and `verb` is the lifetimectl command that lists
 * such objects. */
static void fail_unknown(struct call *call, const char *what, const char *verb)
{
    call_fail(call, 404, "there is no %s \"%.80s\"; give the number that `lifetimectl %s` shows",
              what, call->subject, verb);
}

/* Returns the call's subject as a number from 1 to `max`. Otherwise it answers 404 and returns 0.
 */
static size_t subject_id(struct call *call, size_t max, const char *what, const char *verb)
{
    size_t id = (size_t)subject_number(call);

    if (id >= 1 && id <= max)
        return id;
    fail_unknown(call, what, verb);
    return 0;
}

static struct alarm *subject_alarm(struct call *call)
{
    struct alarm *alarm = alarms_find(call->parts->alarms, subject_number(call));

    if (!alarm)
        fail_unknown(call, "alarm", "alarms");
    return alarm;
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

    json_t *json = render_alarm(call, alarm);
    json_t *history = json_array();
    bool read = store_alarm_events(call->parts->store, alarm, add_event, history);

    SET("history", history);
    call_answer(call, json);
    if (!read)
        call_fail(call, 503,
                  "the stored history cannot be read; see the store's fault in the status");
}

static const char *read_reason(const struct yaml *body, struct diag *err)
{
    const char *reason = yaml_text(yaml_get(body, "reason"), NULL, err);

    if (reason && strlen(reason) > MAX_REASON_BYTES)
        diag_fail(err, NOWHERE, "the reason is too long; use at most %d bytes", MAX_REASON_BYTES);
    return reason;
}

static void set_operator_state(struct call *call, enum operator_state state)
{
    struct alarm *alarm = subject_alarm(call);

    if (!alarm)
        return;

    struct diag err = { 0 };
    const struct yaml *body = call_body(call, &err);

    yaml_is_map(body, WORDS("reason"), &err);

    const char *reason = read_reason(body, &err);

    if (diag_failed(&err)) {
        call_fail(call, 400, "%s", err.text);
        return;
    }
    alarms_handle(call->parts->alarms, alarm, state, call->actor, reason, call->now);
    if (alarm->type == ALARM_CONFIG && state == OPERATOR_CLOSED)
        config_alarm_accept(call->parts->alarms, call->parts->config_faults, call->now);
    call_answer(call, render_alarm(call, alarm));
}

void route_ack(struct call *call)
{
    set_operator_state(call, OPERATOR_ACK);
}

void route_close(struct call *call)
{
    set_operator_state(call, OPERATOR_CLOSED);
}

/* Completes the shelf from the body's WINDOW_KEYS, and opens it. Every shelf has an end, so that
 * none can be forgotten. Answers 400 and returns NULL on an error, even one that *err already
 * holds. */
static struct shelf *open_shelf(struct call *call, const struct yaml *body, struct shelf shelf,
                                struct diag *err)
{
    int64_t duration =
        yaml_duration(yaml_get(body, "duration"), DAY, SECOND, MAX_SHELF_DURATION, err);

    shelf.from = yaml_time(yaml_get(body, "from"), call->now, err);
    shelf.until = yaml_time(yaml_get(body, "until"), shelf.from + duration, err);
    shelf.from = MAX(shelf.from, call->now);
    shelf.actor = call->actor;
    shelf.reason = read_reason(body, err);
    if (yaml_get(body, "until") && yaml_get(body, "duration"))
        diag_fail(err, NOWHERE, "until and duration are both given; leave one out");
    if (shelf.until <= shelf.from || shelf.until - shelf.from > MAX_SHELF_DURATION)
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

    if (!alarm)
        return;

    struct diag err = { 0 };
    const struct yaml *body = call_body(call, &err);
    struct shelf criteria = { .device = alarm->resource, .type = alarm_type_names[alarm->type] };

    yaml_is_map(body, WORDS(WINDOW_KEYS), &err);
    if (open_shelf(call, body, criteria, &err))
        call_answer(call, render_alarm(call, alarm));
}

static json_t *render_shelf(struct call *call, void *object)
{
    const struct shelf *shelf = object;
    const struct device *device =
        shelf->device ? fleet_find_device(call->parts->fleet, shelf->device) : NULL;
    json_t *json = json_object();
    json_int_t alarms = 0;

    VEC_EACH (alarm, call->parts->alarms->all)
        if ((*alarm)->shelf == shelf)
            alarms++;
    SET("id", json_integer(shelf->id));
    SET("device", json_of_text(shelf->device));
    SET("full_name", device ? full_name_as_json(device) : json_of_text(shelf->device));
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

/* Reads which alarms a shelf covers. A name that matches nothing is refused, because the typing
 * error would otherwise show only when the alarms were sent after all. */
static struct shelf read_criteria(struct call *call, const struct yaml *body, struct diag *err)
{
    const struct fleet *fleet = call->parts->fleet;
    const char *label = yaml_text(yaml_get(body, "label"), NULL, err);
    const char *colon = label ? strchr(label, ':') : NULL;
    int type = yaml_choice(yaml_get(body, "type"), -1, alarm_type_names, err);
    const char *device = yaml_text(yaml_get(body, "device"), NULL, err);
    struct shelf shelf = { .device = call_resolve_id(call, device),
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
    bool all;

    if (!call_flag(call, "all", &all))
        return;

    struct page *page = page_start(call, false);

    if (!page)
        return;
    VEC_EACH (shelf, call->parts->alarms->shelves)
        if (all || !shelves_has_ended(call->parts->alarms, *shelf, call->now))
            page_offer(page, (struct page_item){ .number = (double)(*shelf)->id,
                                                 .text = "",
                                                 .id = "-",
                                                 .object = *shelf });
    page_answer(page, "shelves", render_shelf);
}

void route_end_shelf(struct call *call)
{
    struct alarms *alarms = call->parts->alarms;
    size_t id = subject_id(call, alarms->shelves.n, "shelf", "shelve");

    if (!id)
        return;
    struct shelf *shelf = alarms->shelves.at[id - 1];

    if (!shelves_has_ended(alarms, shelf, call->now))
        shelves_end(alarms, shelf, call->actor, call->now);
    call_answer(call, render_shelf(call, shelf));
}

static json_t *view_destination(const struct destination_health *health)
{
    json_t *json = json_object();

    SET("name", json_of_text(health->config->name));
    SET("type", json_string(medium_names[health->config->medium]));
    SET("ok", json_boolean(!health->error));
    SET("error", json_of_text(health->error));
    SET("confirms", json_boolean(health->confirms));
    SET("waiting", json_integer(health->waiting));
    SET("delivered", json_integer(health->delivered));
    SET("last_delivered", json_of_time(health->last_delivered));
    return json;
}

json_t *routes_view_destinations(const struct notifier *notifier)
{
    json_t *json = json_array();
    struct destination_health health;

    for (size_t i = 0; notifier_health(notifier, i, &health); i++)
        json_array_append_new(json, view_destination(&health));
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
