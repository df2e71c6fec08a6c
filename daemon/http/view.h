/* view.h: a device as JSON. */
#ifndef VIEW_H
#define VIEW_H
#include "http/call.h"

/* The sleep figures are those of the ledger, which covers the period. */
json_t *view_device(const struct call *call, const struct device *device, struct interval period,
                    struct ledger ledger);

json_t *view_labels(struct labels labels);

#endif
