#include "notify/notifier.h"

#include <event2/event.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "alarm/describe.h"
#include "alarm/outbox.h"
#include "base/units.h"
#include "clock.h"
#include "log.h"
#include "notify/carrier.h"
#include "store/store.h"

#define FIRST_RETRY SECOND
#define LAST_RETRY MINUTE
/* Alertmanager keeps alerts in memory only, so it is told again of those that fire, and for a while
 * of those that were resolved. */
#define REMINDER_INTERVAL MINUTE
#define RESOLVED_LINGERS (5 * MINUTE)

enum errand { ERRAND_NONE, ERRAND_TEST, ERRAND_NEWS, ERRAND_REMINDER, ERRAND_HEARTBEAT };

struct resolved {
    json_t *message;
    int64_t until;
};

/* Times are monotonic. */
struct sender {
    struct notifier *notifier;
    struct outbox *outbox;
    struct carrier *carrier;
    struct event *timer;
    int64_t released;   /* the last message that may leave */
    int64_t syncing;    /* the same, once the store has answered */
    enum errand errand; /* what the carrier is on */
    json_t *messages;   /* and with what */
    bool testing;
    int64_t not_before, retry, heartbeat_due, reminder_due;
    size_t reminded; /* alarms passed in this round of reminders */
    VEC(struct resolved) resolved;
    char *error;
    int64_t failures, last_delivered;
};

struct notifier {
    struct hub hub;
    struct alarms *alarms;
    struct store *store;
    VEC(struct sender *) senders;
    bool syncing;
    void (*tested)(void *context);
    void *test_context;
};

static json_t *own_message(const struct sender *sender, const char *event, const char *text)
{
    return json_pack("{ss sI so ss}", "event", event, "sequence",
                     (json_int_t)sender->outbox->delivered, "time", json_of_time(clock_now()),
                     "text", text);
}

static void gather_heartbeat(struct sender *sender)
{
    json_t *json = own_message(sender, "heartbeat", "lifetimed is running.");
    json_int_t raised = 0;

    VEC_EACH (told, sender->outbox->told)
        raised += told->cause != NULL;
    SET("alarms", json_integer(raised));
    SET("interval_hours", json_of_number(in_hours(sender->outbox->config->heartbeat)));
    json_array_append_new(sender->messages, json);
}

static void gather_news(struct sender *sender, size_t max_batch)
{
    for (int64_t at = sender->outbox->delivered + 1;
         at <= sender->released && json_array_size(sender->messages) < max_batch; at++) {
        json_t *message = json_loads(outbox_message(sender->outbox, at)->json, 0, NULL);

        json_array_append_new(sender->messages, message ? message : json_object());
    }
}

/* As the destination knows them, which on a shelf is not as they are. */
static void gather_reminders(struct sender *sender, size_t max_batch, int64_t now)
{
    const struct alarms *alarms = sender->notifier->alarms;
    struct outbox *outbox = sender->outbox;
    size_t kept = 0;

    VEC_EACH (resolved, sender->resolved) {
        struct told told =
            *outbox_told(outbox, json_integer_value(member(resolved->message, "id")));
        bool back = told.cause && !strcmp(severity_names[told.severity],
                                          member_text(resolved->message, "previous_severity"));

        if (back || now > resolved->until) {
            json_decref(resolved->message);
            continue;
        }
        if (!sender->reminded)
            json_array_append(sender->messages, resolved->message);
        sender->resolved.at[kept++] = *resolved;
    }
    sender->resolved.n = kept;
    for (size_t n = 0; sender->reminded < outbox->told.n && n < max_batch; sender->reminded++) {
        const struct told *told = &outbox->told.at[sender->reminded];
        json_t *json =
            told->cause ? describe_alarm(alarms, alarms->all.at[sender->reminded]) : NULL;

        if (!json)
            continue;
        SET("severity", json_string(severity_names[told->severity]));
        SET("cleared", json_false());
        outbox_relabel(told, json);
        json_array_append_new(sender->messages, json);
        n++;
    }
    if (sender->reminded == outbox->told.n) {
        sender->reminded = 0;
        sender->reminder_due = now + REMINDER_INTERVAL;
    }
}

static enum errand choose(struct sender *sender, int64_t now)
{
    const struct outbox *outbox = sender->outbox;
    /* A tenth of a second's worth, so that a storm is even. */
    size_t max_batch = MIN(sender->carrier->max_batch, (size_t)ceil(outbox->config->max_rate / 10));

    if (sender->testing) {
        json_array_append_new(
            sender->messages,
            own_message(sender, "test", "This is a test from lifetimed. Nothing needs doing."));
        return ERRAND_TEST;
    }
    if (now < sender->not_before)
        return ERRAND_NONE;
    if (now >= sender->heartbeat_due && !(sender->error && outbox->delivered < sender->released)) {
        gather_heartbeat(sender);
        return ERRAND_HEARTBEAT;
    }
    if (outbox->delivered < outbox->sequence) {
        gather_news(sender, max_batch);
        return ERRAND_NEWS;
    }
    if (now >= sender->reminder_due)
        gather_reminders(sender, sender->carrier->max_batch, now);
    return ERRAND_REMINDER;
}

static void on_due(evutil_socket_t fd, short what, void *opaque)
{
    struct sender *sender = opaque;
    const struct outbox *outbox = sender->outbox;
    int64_t now = clock_monotonic();

    (void)fd, (void)what;
    if (sender->errand)
        return;

    enum errand errand = choose(sender, now);
    size_t n = json_array_size(sender->messages);

    if (n) {
        sender->errand = errand;
        if (errand == ERRAND_NEWS)
            sender->not_before = now + llround((double)n * SECOND / outbox->config->max_rate);
        sender->carrier->send(sender->carrier, sender->messages);
    } else if (now < sender->not_before) {
        clock_arm(sender->timer, sender->not_before - now);
    } else if (outbox->delivered == outbox->sequence) {
        clock_arm(sender->timer, MIN(MIN(sender->heartbeat_due, sender->reminder_due) - now, HOUR));
    }
}

static void end_test(struct sender *sender)
{
    struct notifier *notifier = sender->notifier;
    void (*tested)(void *context) = notifier->tested;

    sender->testing = false;
    VEC_EACH (other, notifier->senders)
        if ((*other)->testing)
            return;
    notifier->tested = NULL;
    tested(notifier->test_context);
}

static void note_failure(struct sender *sender, const char *error, int64_t now)
{
    if (!sender->error)
        log_warning("%s: %s", sender->outbox->config->name, error);
    sender->failures++;
    sender->not_before = now + sender->retry;
    sender->retry = MIN(2 * sender->retry, LAST_RETRY);
    /* It may have restarted, and forgotten all. */
    if (sender->outbox->config->medium == MEDIUM_ALERTMANAGER)
        sender->reminder_due = (int64_t)(sender->reminded = 0);
}

static void note_success(struct sender *sender, int64_t now)
{
    struct outbox *outbox = sender->outbox;
    json_t *message;
    size_t i;

    if (sender->error) {
        log_info("%s: is reached again", outbox->config->name);
        sender->not_before = 0;
    }
    sender->retry = FIRST_RETRY;
    sender->last_delivered = clock_now();
    if (sender->errand == ERRAND_HEARTBEAT)
        sender->heartbeat_due = now + outbox->config->heartbeat;
    if (sender->errand != ERRAND_NEWS)
        return;
    outbox_delivered(outbox, outbox->delivered + (int64_t)json_array_size(sender->messages));
    if (outbox->delivered == outbox->sequence)
        store_flush(sender->notifier->store);
    json_array_foreach (sender->messages, i, message) {
        if (outbox->config->medium != MEDIUM_ALERTMANAGER ||
            !json_is_string(member(message, "previous_severity")))
            continue;
        json_object_set_new(message, "cleared", json_true());
        VEC_PUSH(sender->resolved,
                 (struct resolved){ json_incref(message), now + RESOLVED_LINGERS });
    }
}

static void on_sent(void *context, const char *error)
{
    struct sender *sender = context;
    bool test = sender->errand == ERRAND_TEST;

    if (error)
        note_failure(sender, error, clock_monotonic());
    else
        note_success(sender, clock_monotonic());
    xstrset(&sender->error, error);
    json_array_clear(sender->messages);
    sender->errand = ERRAND_NONE;
    clock_arm(sender->timer, 0);
    if (test)
        end_test(sender);
}

/* If the store cannot be written, the news goes out all the same: that may be the news. */
static void on_synced(void *context, bool written)
{
    struct notifier *notifier = context;

    (void)written;
    notifier->syncing = false;
    VEC_EACH (sender, notifier->senders) {
        (*sender)->released = (*sender)->syncing;
        clock_arm((*sender)->timer, 0);
    }
    notifier_wake(notifier);
}

void notifier_wake(struct notifier *notifier)
{
    bool grown = false;

    if (notifier->syncing)
        return;
    VEC_EACH (sender, notifier->senders) {
        (*sender)->syncing = (*sender)->outbox->sequence;
        grown |= (*sender)->syncing > (*sender)->released;
    }
    notifier->syncing = grown;
    if (grown)
        store_sync(notifier->store, on_synced, notifier);
}

static void add_sender(struct notifier *notifier, struct outbox *outbox)
{
    const struct destination *to = outbox->config;
    struct sender *sender = xcalloc(1, sizeof *sender);

    *sender = (struct sender){
        .notifier = notifier,
        .outbox = outbox,
        .carrier = (to->medium >= MEDIUM_WEBHOOK  ? web_carrier
                    : to->medium == MEDIUM_INFORM ? inform_carrier
                                                  : socket_carrier)(&notifier->hub, to),
        .timer = evtimer_new(notifier->hub.base, on_due, sender),
        .released = outbox->delivered,
        .syncing = outbox->delivered,
        .messages = json_array(),
        .retry = FIRST_RETRY,
        .heartbeat_due = to->heartbeat ? 0 : FOREVER,
        .reminder_due = to->medium == MEDIUM_ALERTMANAGER ? 0 : FOREVER,
    };
    sender->carrier->done = on_sent;
    sender->carrier->context = sender;
    clock_arm(sender->timer, 0);
    VEC_PUSH(notifier->senders, sender);
}

static void dismiss_senders(struct notifier *notifier)
{
    VEC_EACH (sender, notifier->senders) {
        if (!(*sender)->testing)
            continue;
        xstrset(&(*sender)->error, "the daemon reloaded or stopped during the test; run it again");
        end_test(*sender);
    }
    VEC_EACH (entry, notifier->senders) {
        struct sender *sender = *entry;

        sender->carrier->free(sender->carrier);
        event_free(sender->timer);
        json_decref(sender->messages);
        VEC_EACH (resolved, sender->resolved)
            json_decref(resolved->message);
        VEC_FREE(sender->resolved);
        free(sender->error);
        free(sender);
    }
    VEC_FREE(notifier->senders);
}

void notifier_configure(struct notifier *notifier)
{
    const struct config *config = fleet_config(notifier->alarms->fleet);
    struct network *network = &notifier->hub.network;

    dismiss_senders(notifier);
    resolver_free(network->resolver);
    network->resolver = resolver_new(network->base, config->name_server);
    outboxes_configure(notifier->alarms, clock_now());
    VEC_EACH (destination, config->destinations)
        VEC_EACH (outbox, notifier->alarms->outboxes)
            if ((*outbox)->config == destination)
                add_sender(notifier, *outbox);
}

struct notifier *notifier_new(struct event_base *base, struct alarms *alarms, struct store *store)
{
    struct notifier *notifier = xcalloc(1, sizeof *notifier);
    struct hub *hub = &notifier->hub;

    notifier->alarms = alarms;
    notifier->store = store;
    *hub = (struct hub){ .base = base, .web = web_new(base), .started = clock_monotonic() };
    network_open(&hub->network, base, (struct endpoint){ 0 });
    if (gethostname(hub->host, sizeof hub->host - 1) < 0 || !*hub->host)
        hub->host[0] = '-';
    return notifier;
}

void notifier_free(struct notifier *notifier)
{
    dismiss_senders(notifier);
    web_free(notifier->hub.web);
    network_close(&notifier->hub.network);
    free(notifier);
}

bool notifier_test(struct notifier *notifier, void (*done)(void *context), void *context)
{
    if (notifier->tested || !notifier->senders.n)
        return false;
    notifier->tested = done;
    notifier->test_context = context;
    VEC_EACH (sender, notifier->senders) {
        (*sender)->testing = true;
        clock_arm((*sender)->timer, 0);
    }
    return true;
}

bool notifier_health(const struct notifier *notifier, size_t at, struct destination_health *health)
{
    if (at >= notifier->senders.n)
        return false;

    const struct sender *sender = notifier->senders.at[at];
    const struct outbox *outbox = sender->outbox;

    *health = (struct destination_health){ outbox->config,
                                           sender->error,
                                           sender->carrier->confirms,
                                           outbox->sequence - outbox->delivered,
                                           outbox->delivered,
                                           sender->failures,
                                           sender->last_delivered };
    return true;
}
