/* ids.h: how a device's id is made, and how a device gets another id. */
#ifndef IDS_H
#define IDS_H
#include "base/buf.h"
#include "fleet/private.h"

/* A device's id is "AGENT:KEY", or "AGENT" if the key is empty. Where two tables of an agent share
 * an index, the later table's device has its kind before the key, as in "AGENT:olt.KEY". Each
 * further clash adds the kind once more. */
void ids_compose(struct buf *id, const struct agent *agent, const struct observation *observation,
                 int clashes);

struct new_id {
    struct device *device;
    const char *id;
};

typedef VEC(struct new_id) new_id_list;

/* Gives the devices their new ids, all at once, so that two devices may trade ids. The new ids must
 * differ from each other. Each device stays the same object with the same key, so its history, its
 * overrides and its labels need not move. Its alarms and shelves follow through the journal.
 *
 * If another device has one of the new ids, that device is retired, and "~" is added to its id. The
 * list then grows. `why` completes the sentence "ID is now ID, because". */
void ids_change(struct fleet *fleet, new_id_list *changes, const char *why, int64_t now);

#endif
