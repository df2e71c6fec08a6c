#include "alarm/outbox.h"

#include <string.h>

#include "alarm/describe.h"
#include "log.h"

struct outbox *outbox_add(struct alarms *alarms, const char *identity)
{
    struct outbox *outbox = xcalloc(1, sizeof *outbox);

    VEC_PUSH(alarms->outboxes, outbox);
    outbox->key = (int64_t)alarms->outboxes.n;
    outbox->identity = arena_strdup(&alarms->fleet->arena, identity);
    return outbox;
}

struct told *outbox_told(struct outbox *outbox, int64_t alarm)
{
    while (outbox->told.n < (size_t)alarm)
        VEC_PUSH(outbox->told, (struct told){ 0 });
    return &outbox->told.at[alarm - 1];
}

void outbox_relabel(const struct told *told, json_t *json)
{
    if (told->labels)
        SET("labels", json_loads(told->labels, 0, NULL));
}

static void forget(struct outbox *outbox)
{
    VEC_EACH (told, outbox->told) {
        free(told->cause);
        free(told->labels);
    }
    VEC_FREE(outbox->told);
}

const struct message *outbox_message(const struct outbox *outbox, int64_t sequence)
{
    size_t from_end = (size_t)(outbox->sequence - sequence);

    return from_end < outbox->messages.n - outbox->first
               ? &outbox->messages.at[outbox->messages.n - 1 - from_end]
               : NULL;
}

static void release(struct outbox *outbox, int64_t up_to)
{
    while (outbox->first < outbox->messages.n &&
           outbox->messages.at[outbox->first].sequence <= up_to)
        free(outbox->messages.at[outbox->first++].json);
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
    release(outbox, outbox->delivered);
}

static void abandon(struct alarms *alarms, struct outbox *outbox, int64_t now)
{
    long long waiting = outbox->sequence - outbox->delivered;

    if (waiting) {
        log_warning("%s has left the config, so its %lld undelivered notifications are dropped",
                    outbox->identity, waiting);
        fleet_record(alarms->fleet, now, "undelivered", NULL, NULL,
                     "%s left the config before %lld notifications reached it", outbox->identity,
                     waiting);
    }
    if (waiting || outbox->told.n)
        outbox_delivered(outbox, outbox->sequence);
    forget(outbox);
}

void outboxes_configure(struct alarms *alarms, int64_t now)
{
    VEC_EACH (outbox, alarms->outboxes)
        (*outbox)->config = NULL;
    VEC_EACH (destination, alarms->fleet->config->destinations) {
        struct outbox *found = NULL;

        VEC_EACH (outbox, alarms->outboxes)
            found = strcmp((*outbox)->identity, destination->identity) ? found : *outbox;
        if (!found)
            (found = outbox_add(alarms, destination->identity))->dirty = true;
        found->config = destination;
    }
    VEC_EACH (outbox, alarms->outboxes)
        if (!(*outbox)->config)
            abandon(alarms, *outbox, now);
}

/* A destination that has heard of an alarm hears all the rest, whatever its filter. */
static bool is_news(const struct alarms *alarms, const struct destination *to, struct told told,
                    const struct alarm *alarm)
{
    if (told.cause)
        return alarm->cleared || told.severity != alarm->severity ||
               strcmp(told.cause, alarm->cause) != 0;
    return !alarm->cleared && alarm->severity >= to->least && to->types >> alarm->type & 1 &&
           labels_include(alarms_labels(alarms, alarm), to->labels);
}

static void post(const struct alarms *alarms, struct outbox *outbox, const struct alarm *alarm)
{
    struct told *told = outbox_told(outbox, alarm->id);
    json_t *json = describe_alarm(alarms, alarm);
    struct buf text = { 0 };

    if (!told->cause && outbox->config->medium == MEDIUM_ALERTMANAGER) {
        json_append_to(&text, json_incref(json_object_get(json, "labels")));
        xstrset(&told->labels, text.data);
        buf_clear(&text);
    }
    outbox_relabel(told, json);
    SET("event", json_string(alarm->cleared ? "cleared" : told->cause ? "changed" : "raised"));
    SET("sequence", json_integer(++outbox->sequence));
    SET("previous_severity", json_of_text(told->cause ? severity_names[told->severity] : NULL));
    json_append_to(&text, json);
    VEC_PUSH(outbox->messages, (struct message){ outbox->sequence, alarm->id, text.data });
    told->severity = alarm->severity;
    xstrset(&told->cause, alarm->cleared ? NULL : alarm->cause);
    outbox->dirty = true;
}

void outboxes_offer(struct alarms *alarms, const struct alarm *alarm)
{
    VEC_EACH (outbox, alarms->outboxes)
        if ((*outbox)->config &&
            is_news(alarms, (*outbox)->config, *outbox_told(*outbox, alarm->id), alarm))
            post(alarms, *outbox, alarm);
}

void outboxes_free(struct alarms *alarms)
{
    VEC_EACH (outbox, alarms->outboxes) {
        release(*outbox, INT64_MAX);
        VEC_FREE((*outbox)->messages);
        forget(*outbox);
        free(*outbox);
    }
    VEC_FREE(alarms->outboxes);
}
