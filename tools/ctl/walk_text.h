/* walk_text.h: what the readers of the two formats of walk file have in common. */
#ifndef WALK_TEXT_H
#define WALK_TEXT_H
#include "ctl/snapshot.h"

/* The lines of a file, without their line ends, and a reader's position in them. */
struct walk_lines {
    VEC(const char *) lines;
    size_t next; /* The position of the next line, which is also the number of the last one read. */
};

/* A value that is being parsed. Zero it before the first use, and free `octets` after the last. */
struct parsed_value {
    enum value_type type;
    double number;
    struct buf octets;
    const char *error; /* "cause; remedy" if the value is unreadable, and otherwise NULL. */
};

/* Adds the value to the snapshot, unless it is VALUE_ABSENT, and resets it for the next use. */
void walk_text_add(struct snapshot *snapshot, struct oid name, struct parsed_value *value,
                   size_t line);

/* Returns the text after any blanks. */
const char *walk_text_skip_blanks(const char *text);

/* If *text starts with the prefix, advances *text past it and returns true. */
bool walk_text_take(const char **text, const char *prefix);

/* Returns the octet that two hexadecimal digits at the start of the text stand for, or -1. */
int walk_text_hex_octet(const char *text);

/* Parses the first `length` bytes as a numeric OID, whose first arc may be a name such as "iso".
 * Returns an empty OID if they are something else. */
struct oid walk_text_oid(const char *text, size_t length, uint32_t arcs[OID_MAX_ARCS]);

/* Each of these parses the whole text into *value, and sets value->error if that fails. */
void walk_text_oid_value(const char *text, struct parsed_value *value);
void walk_text_ip_address(const char *text, struct parsed_value *value);

#endif
