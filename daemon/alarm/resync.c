#include "alarm/resync.h"

#include "alarm/describe.h"

void resync_skip_to(struct outbox *outbox, int64_t sequence)
{
    outbox->sequence = sequence;
    outbox->delivered = sequence;
    outbox_saved(outbox);
    outbox->dirty = true;
}

void resync_doubt(const struct alarms *alarms, struct outbox *outbox)
{
    VEC_EACH (told, outbox->told)
        if (told->cause)
            xstrset(&told->cause, TOLD_UNSURE);
    for (int64_t sequence = outbox->delivered + 1; sequence <= outbox->sequence; sequence++) {
        const struct alarm *alarm = alarms_find(alarms, outbox_message(outbox, sequence)->alarm);

        if (alarm)
            xstrset(&outbox_told(outbox, alarm)->cause, TOLD_UNSURE);
    }
    outbox->told_version++;
    outbox->dirty = true;
}

/* The database may know neither the alarm nor its device, so the clear is made from what the
 * destination has heard. It bears the present time, because the raise was later than the backup. */
static void send_clear(struct alarms *alarms, struct outbox *outbox, const struct heard *heard,
                       const char *reason, int64_t now)
{
    struct alarm alarm = { .id = heard->alarm,
                           .resource = xstrdup(heard->resource),
                           .type = heard->type,
                           .severity = heard->severity,
                           .cleared = true,
                           .raised = now,
                           .changed = now,
                           .text = xasprintf(CLEARED_BECAUSE, reason),
                           .figures = xstrdup("{}") };

    describe_set_clear_reason(&alarm, reason);

    json_t *json = describe_alarm(alarms, &alarm);

    SET("agent", json_of_text(heard->agent));
    if (heard->labels)
        SET("labels", json_loads(heard->labels, 0, NULL));
    SET("event", json_string("cleared"));
    SET("previous_severity", json_string(severity_names[heard->severity]));
    outbox_push(outbox, heard->alarm, json);
    free(alarm.resource);
    free(alarm.text);
    free(alarm.figures);
}

bool resync_heard(struct alarms *alarms, struct outbox *outbox, const struct heard *heard,
                  const char *reason, int64_t now)
{
    const struct alarm *alarm = alarms_active(alarms, heard->resource, heard->type);

    if (!alarm || alarm->id != heard->alarm) {
        send_clear(alarms, outbox, heard, reason, now);
        return true;
    }

    struct told *told = outbox_told(outbox, alarm);

    told->severity = heard->severity;
    xstrset(&told->cause, heard->cause);
    xstrset(&told->labels, heard->labels);
    outbox->told_version++;
    outbox->dirty = true;
    return false;
}
