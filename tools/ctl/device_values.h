/* device_values.h: shows each reading of a probed device, both raw and decoded. */
#ifndef DEVICE_VALUES_H
#define DEVICE_VALUES_H
#include "profile/profile.h"
#include "text/json.h"

/* Returns a new JSON array of objects with the keys "name", "oid", "raw", "value", "unit" and
 * "inferred". "oid" and "raw" are null for a value that does not come from a single object. The
 * observation is the one that was decoded from the row. Its currents are multiplied by `scale`. */
json_t *device_values(const struct layout *layout, const struct row *row,
                      const struct observation *observation, double scale);

/* Returns a raw value as a new JSON string or number, or as null if it is missing. */
json_t *device_values_raw(struct value value);

#endif
