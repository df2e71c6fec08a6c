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

/* The delay before a retry doubles with each failure, between these bounds. */
#define MIN_RETRY_DELAY SECOND
#define MAX_RETRY_DELAY MINUTE

/* Alertmanager keeps alerts in memory only. It therefore gets regular reminders of the alerts that
 * are firing, and for a while also of those that were resolved. */
#define REMINDER_INTERVAL MINUTE
#define RESOLVED_REPEAT_PERIOD (5 * MINUTE)

/* A batch holds at most a tenth of a second's messages, so that a storm is sent at an even rate. */
enum { BATCHES_PER_SECOND = 10 };

/* What a batch of messages consists of. Only DELIVERY_ALARMS comes from the outbox. */
enum delivery {
    DELIVERY_NONE,
    DELIVERY_TEST,
    DELIVERY_ALARMS,
    DELIVERY_REMINDER,
    DELIVERY_HEARTBEAT
};

/* A resolved alert that is still included in the reminders. */
struct resolved {
    json_t *message;
    int64_t until;
};

/* The state of one destination. Times are monotonic, unless a comment says otherwise. */
struct sender {
    struct notifier *notifier;
    struct outbox *outbox;
    struct carrier *carrier;
    struct event *timer;

    int64_t released; /* The sequence number of the last message that may be sent. */
    int64_t syncing;  /* The value that `released` gets when the store's write has ended. */

    enum delivery delivery; /* The delivery that is in progress. */
    json_t *messages;       /* The messages of that delivery, as an array. */
    bool testing;           /* A test has been requested, and has not ended. */

    int64_t not_before;  /* Set by the rate limit, or by the delay before a retry. */
    int64_t retry_delay; /* The delay that the next failure will cause. */
    int64_t heartbeat_due;
    int64_t reminder_due;
    size_t next_reminder; /* The index of the alarm at which the reminders continue. */
    VEC(struct resolved) resolved;

    char *error; /* Why the last attempt failed, or NULL. */
    int64_t failures;
    int64_t last_delivered; /* In UTC. */
};

struct notifier {
    struct hub hub;
    struct alarms *alarms;
    struct store *store;
    VEC(struct sender *) senders;
    bool syncing;                     /* A call of store_sync has yet to call back. */
    void (*test_done)(void *context); /* NULL unless a test is running. */
    void *test_context;
};

/* Returns a message that is about the daemon itself, and not about an alarm. */
static json_t *new_daemon_message(const struct sender *sender, const char *event, const char *text)
{
    return json_pack("{ss sI so ss}", "event", event, "sequence",
                     (json_int_t)sender->outbox->delivered, "time", json_of_time(clock_now()),
                     "text", text);
}

static void gather_heartbeat(struct sender *sender)
{
    json_t *json = new_daemon_message(sender, "heartbeat", "lifetimed is running.");
    json_int_t raised = 0;

    VEC_EACH (told, sender->outbox->told)
        if (told->cause)
            raised++;
    SET("alarms", json_integer(raised));
    SET("interval_hours", json_of_number(in_hours(sender->outbox->config->heartbeat)));
    json_array_append_new(sender->messages, json);
}

static void gather_alarms(struct sender *sender)
{
    const struct outbox *outbox = sender->outbox;
    size_t max_batch = MIN(sender->carrier->max_batch,
                           (size_t)ceil(outbox->config->max_rate / BATCHES_PER_SECOND));
    int64_t last = MIN(sender->released, outbox->delivered + (int64_t)max_batch);

    for (int64_t sequence = outbox->delivered + 1; sequence <= last; sequence++) {
        json_t *message = json_loads(outbox_message(outbox, sequence)->json, 0, NULL);

        json_array_append_new(sender->messages, message ? message : json_object());
    }
}

/* Forgets the resolved alerts that have expired or are firing again. The others go into the first
 * batch of each pass of reminders. */
static void gather_resolved(struct sender *sender, int64_t now)
{
    size_t kept = 0;

    VEC_EACH (resolved, sender->resolved) {
        const struct alarm *alarm = alarms_find(
            sender->notifier->alarms, json_integer_value(member(resolved->message, "id")));
        const struct told *told = alarm ? outbox_told(sender->outbox, alarm) : NULL;
        bool firing_again = told && told->cause &&
                            !strcmp(severity_names[told->severity],
                                    member_text(resolved->message, "previous_severity"));

        if (firing_again || now > resolved->until) {
            json_decref(resolved->message);
            continue;
        }
        if (sender->next_reminder == 0)
            json_array_append(sender->messages, resolved->message);
        sender->resolved.at[kept++] = *resolved;
    }
    sender->resolved.n = kept;
}

/* A reminder repeats what the destination was last told. A shelved alarm may have changed since. */
static void gather_reminders(struct sender *sender, int64_t now)
{
    const struct alarms *alarms = sender->notifier->alarms;
    const struct outbox *outbox = sender->outbox;
    size_t count = 0;

    gather_resolved(sender, now);
    while (sender->next_reminder < outbox->told.n && count < sender->carrier->max_batch) {
        size_t index = sender->next_reminder++;
        const struct told *told = &outbox->told.at[index];

        if (!told->cause)
            continue;

        json_t *json = describe_alarm(alarms, alarms->all.at[index]);

        SET("severity", json_string(severity_names[told->severity]));
        SET("cleared", json_false());
        outbox_relabel(told, json);
        json_array_append_new(sender->messages, json);
        count++;
    }
    if (sender->next_reminder == outbox->told.n) {
        sender->next_reminder = 0;
        sender->reminder_due = now + REMINDER_INTERVAL;
    }
}

/* Fills sender->messages with the most urgent batch, and returns its kind. The batch stays empty if
 * nothing may be sent now. */
static enum delivery gather_batch(struct sender *sender, int64_t now)
{
    const struct outbox *outbox = sender->outbox;
    /* A failing destination is retried with its alarms, so that heartbeats cannot starve them. */
    bool retrying_alarms = sender->error && outbox->delivered < sender->released;

    if (sender->testing) {
        json_array_append_new(
            sender->messages,
            new_daemon_message(sender, "test",
                               "This is a test from lifetimed. Nothing needs doing."));
        return DELIVERY_TEST;
    }
    if (now < sender->not_before)
        return DELIVERY_NONE;
    if (now >= sender->heartbeat_due && !retrying_alarms) {
        gather_heartbeat(sender);
        return DELIVERY_HEARTBEAT;
    }
    if (outbox->delivered < outbox->sequence) {
        gather_alarms(sender);
        return DELIVERY_ALARMS;
    }
    if (now >= sender->reminder_due) {
        gather_reminders(sender, now);
        return DELIVERY_REMINDER;
    }
    return DELIVERY_NONE;
}

static void log_delivery(const struct sender *sender)
{
    const char *name = sender->outbox->config->name;
    long long first = sender->outbox->delivered + 1;
    long long count = (long long)json_array_size(sender->messages);

    if (sender->delivery == DELIVERY_TEST)
        log_debug(DEBUG_NOTIFY, "%s: a test is being sent", name);
    else if (sender->delivery == DELIVERY_HEARTBEAT)
        log_debug(DEBUG_NOTIFY, "%s: a heartbeat is being sent", name);
    else if (sender->delivery == DELIVERY_REMINDER)
        log_debug(DEBUG_NOTIFY, "%s: reminders are being sent, %lld in this batch", name, count);
    else if (count == 1)
        log_debug(DEBUG_NOTIFY, "%s: alarm message %lld is being sent", name, first);
    else
        log_debug(DEBUG_NOTIFY, "%s: alarm messages %lld to %lld are being sent", name, first,
                  first + count - 1);
}

/* Starts the next delivery, or sets the timer for it. No timer is needed while messages wait for
 * the store, because on_synced sets it. */
static void on_due(evutil_socket_t fd, short what, void *opaque)
{
    struct sender *sender = opaque;
    const struct outbox *outbox = sender->outbox;
    int64_t now = clock_monotonic();

    (void)fd, (void)what;
    if (sender->delivery != DELIVERY_NONE)
        return;

    enum delivery delivery = gather_batch(sender, now);
    size_t count = json_array_size(sender->messages);

    if (count > 0) {
        sender->delivery = delivery;
        if (delivery == DELIVERY_ALARMS)
            sender->not_before = now + llround((double)count * SECOND / outbox->config->max_rate);
        log_delivery(sender);
        sender->carrier->send(sender->carrier, sender->messages);
    } else if (now < sender->not_before) {
        if (!sender->error && outbox->delivered < outbox->sequence)
            log_debug(DEBUG_NOTIFY, "%s: alarm message %lld waits %lld ms for the rate limit",
                      outbox->config->name, (long long)(outbox->delivered + 1),
                      (long long)(sender->not_before - now));
        clock_arm(sender->timer, sender->not_before - now);
    } else if (outbox->delivered == outbox->sequence) {
        int64_t next_due = MIN(sender->heartbeat_due, sender->reminder_due); /* May be FOREVER. */

        clock_arm(sender->timer, MIN(next_due - now, HOUR));
    }
}

/* Ends the test of one destination. The last one to end calls the test's callback. */
static void end_test(struct sender *sender)
{
    struct notifier *notifier = sender->notifier;
    void (*test_done)(void *context) = notifier->test_done;

    sender->testing = false;
    VEC_EACH (other, notifier->senders)
        if ((*other)->testing)
            return;
    notifier->test_done = NULL;
    test_done(notifier->test_context);
}

static void handle_failure(struct sender *sender, const char *error, int64_t now)
{
    if (!sender->error)
        log_warning("%s: %s", sender->outbox->config->name, error);
    log_debug(DEBUG_NOTIFY, "%s: the delivery has failed, and the next attempt waits %lld s: %s",
              sender->outbox->config->name, (long long)(sender->retry_delay / SECOND), error);
    sender->failures++;
    sender->not_before = now + sender->retry_delay;
    sender->retry_delay = MIN(2 * sender->retry_delay, MAX_RETRY_DELAY);

    /* Alertmanager may have restarted and lost its alerts, so the reminders start again. */
    if (sender->outbox->config->medium == MEDIUM_ALERTMANAGER) {
        sender->next_reminder = 0;
        sender->reminder_due = 0;
    }
}

/* A message with a previous severity has resolved the alert of that severity. Such messages are
 * kept for the reminders. A clear with a reason is not kept, because another poller may still see
 * the fault, and each repetition would resolve that poller's alert again. */
static void keep_resolved(struct sender *sender, int64_t now)
{
    json_t *message;
    size_t i;

    json_array_foreach (sender->messages, i, message) {
        if (!json_is_string(member(message, "previous_severity")) ||
            json_is_string(member(message, "clear_reason")))
            continue;
        json_object_set_new(message, "cleared", json_true());
        VEC_PUSH(sender->resolved,
                 (struct resolved){ json_incref(message), now + RESOLVED_REPEAT_PERIOD });
    }
}

static void handle_success(struct sender *sender, int64_t now)
{
    struct outbox *outbox = sender->outbox;

    log_debug(DEBUG_NOTIFY, "%s: the delivery %s", outbox->config->name,
              sender->carrier->confirms ? "has succeeded" : "was sent, and no error came back");
    if (sender->error) {
        log_info("%s: is reached again", outbox->config->name);
        sender->not_before = 0;
    }
    sender->retry_delay = MIN_RETRY_DELAY;
    sender->last_delivered = clock_now();
    if (sender->delivery == DELIVERY_HEARTBEAT)
        sender->heartbeat_due = now + outbox->config->heartbeat;
    if (sender->delivery != DELIVERY_ALARMS)
        return;
    outbox_delivered(outbox, outbox->delivered + (int64_t)json_array_size(sender->messages));
    if (outbox->delivered == outbox->sequence)
        store_flush(sender->notifier->store);
    if (outbox->config->medium == MEDIUM_ALERTMANAGER)
        keep_resolved(sender, now);
}

static void on_sent(void *context, const char *error)
{
    struct sender *sender = context;
    bool test = sender->delivery == DELIVERY_TEST;

    if (error)
        handle_failure(sender, error, clock_monotonic());
    else
        handle_success(sender, clock_monotonic());
    xstrset(&sender->error, error);
    json_array_clear(sender->messages);
    sender->delivery = DELIVERY_NONE;
    clock_arm(sender->timer, 0);
    if (test)
        end_test(sender);
}

/* The messages are released even if the write has failed, because one of them may be the alarm
 * about the store. */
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
    if (notifier->syncing)
        return;
    VEC_EACH (entry, notifier->senders) {
        struct sender *sender = *entry;

        sender->syncing = sender->outbox->sequence;
        if (sender->syncing <= sender->released)
            continue;
        log_debug(DEBUG_NOTIFY, "%s: the alarm messages up to %lld wait for the store",
                  sender->outbox->config->name, (long long)sender->syncing);
        notifier->syncing = true;
    }
    if (notifier->syncing)
        store_sync(notifier->store, on_synced, notifier);
}

static struct carrier *new_carrier(struct hub *hub, const struct destination *to)
{
    switch (to->medium) {
    case MEDIUM_WEBHOOK:
    case MEDIUM_ALERTMANAGER:
        return web_carrier(hub, to);
    case MEDIUM_INFORM:
        return inform_carrier(hub, to);
    default:
        return socket_carrier(hub, to);
    }
}

static void add_sender(struct notifier *notifier, struct outbox *outbox)
{
    const struct destination *to = outbox->config;
    struct sender *sender = xcalloc(1, sizeof *sender);

    *sender = (struct sender){
        .notifier = notifier,
        .outbox = outbox,
        .carrier = new_carrier(&notifier->hub, to),
        .timer = evtimer_new(notifier->hub.base, on_due, sender),
        .released = outbox->delivered,
        .syncing = outbox->delivered,
        .messages = json_array(),
        .retry_delay = MIN_RETRY_DELAY,
        .heartbeat_due = to->heartbeat ? 0 : FOREVER,
        .reminder_due = to->medium == MEDIUM_ALERTMANAGER ? 0 : FOREVER,
    };
    sender->carrier->done = on_sent;
    sender->carrier->context = sender;
    clock_arm(sender->timer, 0);
    VEC_PUSH(notifier->senders, sender);
}

static void free_senders(struct notifier *notifier)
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

    free_senders(notifier);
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
        hub->host[0] = '-'; /* This is syslog's NILVALUE. */
    return notifier;
}

void notifier_free(struct notifier *notifier)
{
    free_senders(notifier);
    web_free(notifier->hub.web);
    network_close(&notifier->hub.network);
    free(notifier);
}

bool notifier_test(struct notifier *notifier, void (*done)(void *context), void *context)
{
    if (notifier->test_done || !notifier->senders.n)
        return false;
    notifier->test_done = done;
    notifier->test_context = context;
    VEC_EACH (sender, notifier->senders) {
        (*sender)->testing = true;
        clock_arm((*sender)->timer, 0);
    }
    return true;
}

bool notifier_health(const struct notifier *notifier, size_t index,
                     struct destination_health *health)
{
    if (index >= notifier->senders.n)
        return false;

    const struct sender *sender = notifier->senders.at[index];
    const struct outbox *outbox = sender->outbox;

    *health = (struct destination_health){ .config = outbox->config,
                                           .error = sender->error,
                                           .confirms = sender->carrier->confirms,
                                           .waiting = outbox->sequence - outbox->delivered,
                                           .delivered = outbox->delivered,
                                           .failures = sender->failures,
                                           .last_delivered = sender->last_delivered };
    return true;
}
