/* device_text.h: says in a line of text which hardware a JSON object of the API is about.
 *
 * The object is a device, an alarm or a swap. One from release 0.1.0 has no full name, so each
 * function is also told the key of the object's id. */
#ifndef DEVICE_TEXT_H
#define DEVICE_TEXT_H
#include <stdbool.h>

#include "text/json.h"

/* Returns the object's full name, or else its id. */
const char *device_text_name(const json_t *object, const char *id_key);

/* Returns true if the full name says more than the id. */
bool device_text_is_named(const json_t *object, const char *id_key);

/* Appends what the full name leaves out, as in " [Mill Lane 4; serial 0012; part X-1; id olt:7]".
 * Appends nothing if none of these is known. */
void device_text_add_details(struct buf *out, const json_t *object, const char *id_key);

#endif
