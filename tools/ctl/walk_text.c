#include "ctl/walk_text.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <stdio.h>

void walk_text_add(struct snapshot *snapshot, struct oid name, struct parsed_value *value,
                   size_t line)
{
    struct value stored = { value->error ? VALUE_NULL : value->type, NAN, "", 0 };

    if (stored.type == VALUE_NUMBER) {
        stored.number = value->number;
    } else if (stored.type != VALUE_NULL) {
        stored.octets = buf_text(&value->octets);
        stored.length = value->octets.length;
    }
    if (stored.type != VALUE_ABSENT)
        snapshot_add(snapshot, name, stored, (unsigned)line)->error = value->error;
    buf_clear(&value->octets);
    value->error = NULL;
}

const char *walk_text_skip_blanks(const char *text)
{
    return text + strspn(text, " \t");
}

bool walk_text_take(const char **text, const char *prefix)
{
    size_t length = strlen(prefix);

    if (strncmp(*text, prefix, length) != 0)
        return false;
    *text += length;
    return true;
}

int walk_text_hex_octet(const char *text)
{
    if (!isxdigit((unsigned char)text[0]) || !isxdigit((unsigned char)text[1]))
        return -1;
    return (int)strtol((const char[]){ text[0], text[1], '\0' }, NULL, 16);
}

struct oid walk_text_oid(const char *text, size_t length, uint32_t arcs[OID_MAX_ARCS])
{
    static const char *const roots[] = { "ccitt.", "iso.", "joint-iso-ccitt." };
    char copy[OID_TEXT_SIZE + 1];

    if (length >= sizeof copy)
        return (struct oid){ arcs, 0 };
    memcpy(copy, text, length);
    copy[length] = '\0';
    for (size_t arc = 0; arc < COUNT(roots); arc++) {
        const char *rest = copy + (copy[0] == '.');

        if (walk_text_take(&rest, roots[arc])) {
            char *digit = copy + (rest - copy) - 2;

            *digit = (char)('0' + arc);
            return (struct oid){ arcs, oid_parse(digit, arcs) };
        }
    }
    return (struct oid){ arcs, oid_parse(copy, arcs) };
}

void walk_text_oid_value(const char *text, struct parsed_value *value)
{
    uint32_t arcs[OID_MAX_ARCS];
    char dotted[OID_TEXT_SIZE];
    struct oid oid = walk_text_oid(text, strlen(text), arcs);

    oid_format(oid, dotted);
    value->type = VALUE_OID;
    buf_puts(&value->octets, dotted);
    if (!oid.n)
        value->error = "the value is not a numeric OID; save the walk with `snmpwalk -On`";
}

void walk_text_ip_address(const char *text, struct parsed_value *value)
{
    struct in_addr address;

    value->type = VALUE_OCTETS;
    if (inet_pton(AF_INET, text, &address) == 1)
        buf_add(&value->octets, &address, sizeof address);
    else
        value->error = "the value is not an IPv4 address; write it like 192.0.2.1";
}
