/* Turns the changed alarms, shelves and outboxes into rows. */
#include "store/rows.h"

#include "alarm/outbox.h"
#include "alarm/shelves.h"

static void save_former_handling(struct batch *batch, const struct alarm *alarm)
{
    const struct former_handling *former = alarm->former;

    if (former)
        batch_replace(batch, "former_handlings",
                      VALUES(INTEGER("alarm", alarm->id),
                             TEXT("state", operator_state_names[former->state]),
                             TEXT("actor", former->actor), TEXT("reason", former->reason),
                             INTEGER("time", former->time), TEXT("cause", former->cause),
                             TEXT("severity", severity_names[former->severity])));
    else if (alarm->handling != OPERATOR_NONE)
        batch_add(batch, "DELETE FROM former_handlings WHERE alarm = :alarm",
                  VALUES(INTEGER("alarm", alarm->id)));
}

static void save_alarm(struct batch *batch, struct alarm *alarm)
{
    /* clang-format off */
    batch_replace(batch, "alarms", VALUES(
        INTEGER("id", alarm->id),
        TEXT("resource", alarm->resource),
        TEXT("type", alarm_type_names[alarm->type]),
        TEXT("severity", severity_names[alarm->severity]),
        INTEGER("cleared", alarm->cleared),
        INTEGER("raised", alarm->raised),
        INTEGER("changed", alarm->changed),
        TEXT("cause", alarm->cause),
        TEXT("text", alarm->text),
        TEXT("figures", alarm->figures),
        INTEGER("worded", alarm->worded),
        TEXT("operator_state", operator_state_names[alarm->handling]),
        TEXT("operator", alarm->handled_by),
        TEXT("operator_reason", alarm->handling_reason),
        OPTIONAL("operator_time", alarm->handled_at),
        OPTIONAL("shelf", alarm->shelf ? alarm->shelf->id : 0)));
    /* clang-format on */
    save_former_handling(batch, alarm);
    alarm->dirty = false;
}

static void save_shelf(struct batch *batch, struct shelf *shelf)
{
    batch_replace(batch, "shelves",
                  VALUES(INTEGER("id", shelf->id), TEXT("device", shelf->device),
                         TEXT("agent", shelf->agent), TEXT("type", shelf->type),
                         TEXT("label_key", shelf->label.key),
                         TEXT("label_value", shelf->label.value), INTEGER("start", shelf->from),
                         INTEGER("finish", shelf->until), TEXT("actor", shelf->actor),
                         TEXT("reason", shelf->reason), TEXT("ended_by", shelf->ended_by)));
    shelf->dirty = false;
}

static void save_told(struct batch *batch, struct outbox *outbox, const struct alarm *alarm)
{
    const struct told *told = outbox_told(outbox, alarm);

    batch_replace(batch, "told",
                  VALUES(INTEGER("destination", outbox->key), INTEGER("alarm", alarm->id),
                         TEXT("cause", told->cause), TEXT("labels", told->labels),
                         TEXT("severity", severity_names[told->severity])));
}

static void save_all_told(struct batch *batch, const struct alarms *alarms, struct outbox *outbox)
{
    batch_add(batch, "DELETE FROM told WHERE destination = :destination",
              VALUES(INTEGER("destination", outbox->key)));
    for (size_t i = 0; i < outbox->told.n; i++)
        if (outbox->told.at[i].cause)
            save_told(batch, outbox, alarms->all.at[i]);
    outbox->saved_told_version = outbox->told_version;
}

/* After a restore, a message may clear an alarm that the database does not have. */
static void save_message(struct batch *batch, const struct alarms *alarms, struct outbox *outbox,
                         const struct message *message)
{
    const struct alarm *alarm = alarms_find(alarms, message->alarm);

    batch_replace(batch, "outbox",
                  VALUES(INTEGER("destination", outbox->key),
                         INTEGER("sequence", message->sequence), INTEGER("alarm", message->alarm),
                         TEXT("message", message->json)));
    if (alarm && alarm->index < outbox->told.n)
        save_told(batch, outbox, alarm);
}

static void save_outbox(struct batch *batch, const struct alarms *alarms, struct outbox *outbox)
{
    if (outbox->saved_told_version != outbox->told_version)
        save_all_told(batch, alarms, outbox);
    for (const struct message *message = outbox_message(outbox, outbox->saved + 1); message;
         message = outbox_message(outbox, message->sequence + 1))
        save_message(batch, alarms, outbox, message);
    batch_replace(batch, "destinations",
                  VALUES(INTEGER("id", outbox->key), TEXT("identity", outbox->identity),
                         INTEGER("delivered", outbox->delivered)));
    batch_add(batch,
              "DELETE FROM outbox WHERE destination = :destination AND sequence <= :delivered",
              VALUES(INTEGER("destination", outbox->key), INTEGER("delivered", outbox->delivered)));
    outbox_saved(outbox);
}

void rows_save_alarms(struct alarms *alarms, struct batch *batch)
{
    VEC_EACH (alarm, alarms->dirty)
        save_alarm(batch, *alarm);
    alarms->dirty.n = 0;
    VEC_EACH (shelf, alarms->shelves)
        if ((*shelf)->dirty)
            save_shelf(batch, *shelf);
    VEC_EACH (outbox, alarms->outboxes)
        if ((*outbox)->dirty)
            save_outbox(batch, alarms, *outbox);
}
