#include "text/device_text.h"

#include <string.h>

const char *device_text_name(const json_t *object, const char *id_key)
{
    return member_text(object, json_is_string(member(object, "full_name")) ? "full_name" : id_key);
}

bool device_text_is_named(const json_t *object, const char *id_key)
{
    return strcmp(device_text_name(object, id_key), member_text(object, id_key)) != 0;
}

static void add_detail(struct buf *details, const char *prefix, const json_t *value)
{
    if (json_string_length(value) == 0)
        return;
    buf_join(details, "; ", prefix);
    buf_puts(details, json_string_value(value));
}

void device_text_add_details(struct buf *out, const json_t *object, const char *id_key)
{
    struct buf details = { 0 };

    add_detail(&details, "", member(object, "description"));
    add_detail(&details, "serial ", member(object, "serial"));
    add_detail(&details, "part ", member(object, "part"));
    if (device_text_is_named(object, id_key))
        add_detail(&details, "id ", member(object, id_key));
    if (details.length > 0)
        buf_printf(out, " [%s]", details.data);
    buf_free(&details);
}
