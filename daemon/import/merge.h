/* merge.h: finds or makes the device and the units that a file's rows belong to. */
#ifndef MERGE_H
#define MERGE_H
#include "fleet/fleet.h"
#include "import/manifest.h"

/* Journals which unit each stay is, and marks those units' ledgers as out of date. */
void merge_device(struct fleet *fleet, const struct manifest *manifest,
                  const struct listed_device *listed);

#endif
