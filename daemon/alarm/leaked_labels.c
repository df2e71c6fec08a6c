#include "alarm/leaked_labels.h"

#include "alarm/outbox.h"

/* *text is JSON: the labels, or an object that has them as its member `key`. A label that the alarm
 * still has stays, because the config file states that label on purpose. */
static void clean(char **text, const char *key, const struct alarms *alarms,
                  const struct alarm *alarm)
{
    if (!*text || !alarm)
        return;

    json_t *json = json_loads(*text, 0, NULL);
    struct buf cleaned = { 0 };

    if (labels_remove_secrets(key ? json_object_get(json, key) : json,
                              alarms_labels(alarms, alarm))) {
        json_append_to(&cleaned, json_incref(json));
        free(*text);
        *text = cleaned.data;
    }
    json_decref(json);
}

void leaked_labels_remove(struct alarms *alarms)
{
    VEC_EACH (entry, alarms->outboxes) {
        struct outbox *outbox = *entry;

        for (size_t i = 0; i < outbox->told.n; i++)
            clean(&outbox->told.at[i].labels, NULL, alarms, alarms->all.at[i]);
        for (size_t i = outbox->first; i < outbox->messages.n; i++)
            clean(&outbox->messages.at[i].json, "labels", alarms,
                  alarms_find(alarms, outbox->messages.at[i].alarm));
    }
}
