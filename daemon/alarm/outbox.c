#include "alarm/outbox.h"

#include <string.h>

#include "alarm/describe.h"
#include "log.h"

struct outbox *outbox_add(struct alarms *alarms, const char *identity)
{
    struct outbox *outbox = xcalloc(1, sizeof *outbox);

    VEC_PUSH(alarms->outboxes, outbox);
    outbox->key = (int64_t)alarms->outboxes.n;
    outbox->identity = arena_strdup(&alarms->arena, identity);
    return outbox;
}

struct told *outbox_told(struct outbox *outbox, const struct alarm *alarm)
{
    while (outbox->told.n <= alarm->index)
        VEC_PUSH(outbox->told, (struct told){ 0 });
    return &outbox->told.at[alarm->index];
}

void outbox_relabel(const struct told *told, json_t *json)
{
    if (told->labels)
        SET("labels", json_loads(told->labels, 0, NULL));
}

void outbox_forget_told(struct outbox *outbox)
{
    VEC_EACH (told, outbox->told) {
        free(told->cause);
        free(told->labels);
    }
    VEC_FREE(outbox->told);
    outbox->told_version++;
    outbox->dirty = true;
}

const struct message *outbox_message(const struct outbox *outbox, int64_t sequence)
{
    int64_t kept = (int64_t)(outbox->messages.n - outbox->first);
    int64_t oldest = outbox->sequence - kept + 1;

    if (sequence < oldest || sequence > outbox->sequence)
        return NULL;
    return &outbox->messages.at[outbox->first + (size_t)(sequence - oldest)];
}

static void free_messages_up_to(struct outbox *outbox, int64_t sequence)
{
    while (outbox->first < outbox->messages.n &&
           outbox->messages.at[outbox->first].sequence <= sequence) {
        free(outbox->messages.at[outbox->first].json);
        outbox->first++;
    }

    /* The array is compacted only when most of it is free, so that each message moves seldom. */
    if (outbox->first > outbox->messages.n / 2) {
        outbox->messages.n -= outbox->first;
        memmove(outbox->messages.at, outbox->messages.at + outbox->first,
                outbox->messages.n * sizeof *outbox->messages.at);
        outbox->first = 0;
    }
}

void outbox_delivered(struct outbox *outbox, int64_t sequence)
{
    outbox->delivered = sequence;
    outbox->dirty = true;
}

void outbox_saved(struct outbox *outbox)
{
    outbox->saved = outbox->sequence;
    outbox->dirty = false;
    free_messages_up_to(outbox, outbox->delivered);
}

static void record_undelivered(struct alarms *alarms, const struct outbox *outbox, long long count,
                               int64_t now)
{
    char *text = xasprintf("%s left the config before %lld notifications reached it",
                           outbox->identity, count);

    log_warning("%s has left the config, so its %lld undelivered notifications are dropped",
                outbox->identity, count);
    journal_add_event(alarms->fleet,
                      (struct audit_event){ .time = now, .type = "undelivered", .text = text },
                      json_pack("{so sI}", "destination", json_of_text(outbox->identity),
                                "notifications", (json_int_t)count));
    free(text);
}

/* Empties the outbox of a destination that has left the config. */
static void abandon(struct alarms *alarms, struct outbox *outbox, int64_t now)
{
    long long waiting = outbox->sequence - outbox->delivered;

    if (waiting)
        record_undelivered(alarms, outbox, waiting, now);
    if (waiting || outbox->told.n) {
        outbox_delivered(outbox, outbox->sequence);
        outbox_forget_told(outbox);
    }
}

struct outbox *outbox_find_or_add(struct alarms *alarms, const char *identity)
{
    VEC_EACH (outbox, alarms->outboxes)
        if (strcmp((*outbox)->identity, identity) == 0)
            return *outbox;

    struct outbox *added = outbox_add(alarms, identity);

    added->sequence = alarms->first_sequence;
    added->saved = added->sequence;
    added->delivered = added->sequence;
    added->dirty = true;
    return added;
}

void outboxes_configure(struct alarms *alarms, int64_t now)
{
    const struct config *config = fleet_config(alarms->fleet);

    VEC_EACH (outbox, alarms->outboxes)
        (*outbox)->config = NULL;
    VEC_EACH (destination, config->destinations)
        outbox_find_or_add(alarms, destination->identity)->config = destination;
    VEC_EACH (outbox, alarms->outboxes)
        if (!(*outbox)->config)
            abandon(alarms, *outbox, now);
}

static bool passes_filter(const struct alarms *alarms, const struct destination *destination,
                          const struct alarm *alarm)
{
    return alarm->severity >= destination->min_severity &&
           (destination->types & 1U << alarm->type) &&
           labels_include(alarms_labels(alarms, alarm), destination->labels);
}

/* A destination that was told of a raise gets all that follows, whatever its filter says. */
static bool needs_message(const struct alarms *alarms, struct outbox *outbox,
                          const struct alarm *alarm)
{
    const struct told *told = outbox_told(outbox, alarm);

    if (told->cause)
        return alarm->cleared || told->severity != alarm->severity ||
               strcmp(told->cause, alarm->cause) != 0;
    if (alarm->cleared)
        return false;
    if (passes_filter(alarms, outbox->config, alarm))
        return true;
    log_debug(DEBUG_NOTIFY, "%s: its filter leaves out %s of %s", outbox->config->name,
              alarm_type_names[alarm->type], alarm->resource);
    return false;
}

static const char *event_name(const struct told *told, bool cleared)
{
    if (cleared)
        return "cleared";
    return told->cause && strcmp(told->cause, TOLD_UNSURE) != 0 ? "changed" : "raised";
}

void outbox_push(struct outbox *outbox, int64_t alarm, json_t *json)
{
    struct buf text = { 0 };

    outbox->sequence++;
    SET("sequence", json_integer(outbox->sequence));
    json_append_to(&text, json);
    VEC_PUSH(outbox->messages, (struct message){ outbox->sequence, alarm, text.data });
    outbox->dirty = true;
}

/* Adds a message about the alarm as `json` describes it, and takes over that reference. */
static void add_message(struct outbox *outbox, const struct alarm *alarm, json_t *json)
{
    struct told *told = outbox_told(outbox, alarm);
    bool cleared = json_is_true(member(json, "cleared"));
    const char *event = event_name(told, cleared);

    if (!told->cause && outbox->config->medium == MEDIUM_ALERTMANAGER) {
        struct buf text = { 0 };

        json_append_to(&text, json_incref(json_object_get(json, "labels")));
        xstrset(&told->labels, text.data);
        buf_free(&text);
    }
    log_debug(DEBUG_NOTIFY, "%s: message %lld will say that %s of %s was %s", outbox->config->name,
              (long long)outbox->sequence + 1, alarm_type_names[alarm->type],
              member_text(json, "resource"), event);
    outbox_relabel(told, json);
    SET("event", json_string(event));
    SET("previous_severity", json_of_text(told->cause ? severity_names[told->severity] : NULL));
    outbox_push(outbox, alarm->id, json);
    told->severity = alarm->severity;
    xstrset(&told->cause, cleared ? NULL : alarm->cause);
    if (cleared)
        xstrset(&told->labels, NULL);
}

void outbox_tell(const struct alarms *alarms, struct outbox *outbox, const struct alarm *alarm)
{
    add_message(outbox, alarm, describe_alarm(alarms, alarm));
}

bool outbox_retract(const struct alarms *alarms, struct outbox *outbox, const struct alarm *alarm,
                    const struct id_change *change, int64_t now)
{
    if (!outbox->config || !outbox_told(outbox, alarm)->cause)
        return false;

    json_t *json = describe_alarm(alarms, alarm);
    struct arena arena = { 0 };
    const char *reason = arena_printf(&arena, "its id is now %s", change->to);
    const char *agent = arena_strndup(&arena, change->from, strcspn(change->from, ":"));

    SET("resource", json_of_text(change->from));
    SET("full_name", json_of_text(change->from));
    SET("agent", json_of_text(change->had_agent ? agent : NULL));
    SET("cleared", json_true());
    SET("changed", json_of_time(now));
    SET("clear_reason", json_of_text(reason));
    SET("text", json_of_text(arena_printf(&arena, CLEARED_BECAUSE, reason)));
    add_message(outbox, alarm, json);
    arena_free(&arena);
    return true;
}

static void erase_message(struct outbox *outbox, struct message *message)
{
    json_t *json = json_loads(message->json, 0, NULL);
    struct buf text = { 0 };

    if (!json)
        return;
    SET("description", json_null());
    if (!outbox->config || outbox->config->medium != MEDIUM_ALERTMANAGER)
        SET("labels", json_object());
    json_append_to(&text, json);
    free(message->json);
    message->json = text.data;
    outbox->saved = MIN(outbox->saved, message->sequence - 1);
    outbox->dirty = true;
}

void outboxes_erase(struct alarms *alarms, const device_set *devices)
{
    struct table by_id = { 0 };

    VEC_EACH (device, *devices)
        table_put(&by_id, device_id(*device), *device);
    VEC_EACH (entry, alarms->outboxes) {
        struct outbox *outbox = *entry;

        for (size_t i = outbox->first; i < outbox->messages.n; i++) {
            struct message *message = &outbox->messages.at[i];
            const struct alarm *alarm = alarms_find(alarms, message->alarm);

            if (alarm && table_get(&by_id, alarm->resource))
                erase_message(outbox, message);
        }
    }
    table_free(&by_id);
}

void outboxes_offer(struct alarms *alarms, const struct alarm *alarm)
{
    VEC_EACH (outbox, alarms->outboxes)
        if ((*outbox)->config && needs_message(alarms, *outbox, alarm))
            outbox_tell(alarms, *outbox, alarm);
}

void outboxes_free(struct alarms *alarms)
{
    VEC_EACH (outbox, alarms->outboxes) {
        free_messages_up_to(*outbox, INT64_MAX);
        VEC_FREE((*outbox)->messages);
        outbox_forget_told(*outbox);
        free(*outbox);
    }
    VEC_FREE(alarms->outboxes);
}
