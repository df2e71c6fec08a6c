/* full_name.h: what people call a device.
 *
 * A device's full name is "AGENT:NAME", such as "olt-1:GPON 0/0/2". A device without a name is
 * called by its id. fleet_resolve_device takes either, so a full name can be pasted into a command.
 */
#ifndef FULL_NAME_H
#define FULL_NAME_H
#include "fleet/fleet.h"
#include "text/json.h"

/* The caller frees the result. */
char *full_name_of(const struct device *device);

/* Returns a new reference, which is null if the device is NULL. */
json_t *full_name_as_json(const struct device *device);

/* Returns true if the full name contains the text, in any letter case. It allocates nothing, so it
 * is cheap enough for searching a whole fleet. */
bool full_name_contains(const struct device *device, const char *text);

#endif
