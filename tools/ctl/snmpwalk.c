/* An object is "NAME = TYPE: VALUE", and a string may continue on further lines. Where snmpwalk has
 * loaded the object's MIB, it prints enumerations, units and DISPLAY-HINTs. These are undone,
 * because profiles describe the raw values. */
#include "ctl/snmpwalk.h"

#include <ctype.h>
#include <stdio.h>

#include "text/number.h"
#include "text/words.h"

#define WITHOUT_MIBS "save the walk with `snmpwalk -On -m ''`, which loads no MIB"

enum { MAC_LENGTH = 6, MAX_DIGITS = 20 };

static bool starts_with_any(const char *text, const char *const *prefixes)
{
    for (; *prefixes; prefixes++)
        if (walk_text_take(&text, *prefixes))
            return true;
    return false;
}

/* Returns the text after "NAME =" if the name is a numeric OID, and otherwise NULL. */
static const char *parse_name(const char *line, uint32_t arcs[OID_MAX_ARCS], struct oid *name)
{
    line = walk_text_skip_blanks(line);

    size_t length = strcspn(line, " \t=");
    const char *rest = walk_text_skip_blanks(line + length);

    *name = walk_text_oid(line, length, arcs);
    return name->n > 1 && *rest == '=' ? walk_text_skip_blanks(rest + 1) : NULL;
}

static bool has_numeric_name(const char *line)
{
    uint32_t arcs[OID_MAX_ARCS];
    struct oid name;

    return parse_name(line, arcs, &name) != NULL;
}

/* Recognises lines such as "IF-MIB::ifName.1 = STRING: eth0". */
static bool has_symbolic_name(const char *line)
{
    line = walk_text_skip_blanks(line);

    const char *equals = strstr(line, " = ");
    size_t word = strcspn(line, " ");

    if (!equals || *line == '#' || has_numeric_name(line))
        return false;
    return memmem(line, word, "::", 2) ||
           (memchr(line, '.', word) &&
            starts_with_any(equals + 3, WORDS("STRING:", "Hex-STRING:", "INTEGER:", "OID:",
                                              "Gauge32:", "Counter", "Timeticks:", "IpAddress:")));
}

bool snmpwalk_recognises(const char *line)
{
    return has_numeric_name(line) || has_symbolic_name(line);
}

/* Recognises the messages with which snmpwalk gives up. */
static bool is_failure(const char *line)
{
    return starts_with_any(line, WORDS("Timeout: No Response", "Error in packet", "Error: OID not",
                                       "snmpwalk: ", "snmpbulkwalk: ", "^C"));
}

/* Recognises the other lines that a terminal shows between two walks. */
static bool is_harmless(const char *line)
{
    return !strcmp(line, "End of MIB") || strstr(line, "snmpwalk ") ||
           strstr(line, "snmpbulkwalk ") || strstr(line, "snmpget ");
}

/* Parses a string from after its opening quote. Only quotes and backslashes are escaped. */
static void parse_quoted(struct walk_lines *input, const char *text, struct parsed_value *value)
{
    while (*text != '"') {
        if (*text == '\\' && (text[1] == '"' || text[1] == '\\'))
            text++;
        if (*text) {
            buf_add(&value->octets, text++, 1);
        } else if (input->next < input->lines.n &&
                   !has_numeric_name(input->lines.at[input->next])) {
            buf_puts(&value->octets, "\n");
            text = input->lines.at[input->next++];
        } else {
            value->error = "the string has no closing quote; check that the file is complete";
            return;
        }
    }
    /* The object's units may follow. */
    if (strchr(text + 1, '"'))
        value->error = "the string has a quote that is not escaped; write it as \\\"";
}

/* Undoes the DISPLAY-HINT "1x:" of a MAC address, which gives "0:1b:21:a:b:c". Returns false if
 * the text is not exactly what that hint would print. */
static bool parse_mac_address(const char *text, struct parsed_value *value)
{
    unsigned char octets[MAC_LENGTH];
    char printed[3 * MAC_LENGTH];
    const char *group = text;

    for (size_t i = 0; i < MAC_LENGTH; i++) {
        char *end;

        octets[i] = (unsigned char)strtoul(group, &end, 16);
        group = end + (*end == ':');
    }
    snprintf(printed, sizeof printed, "%x:%x:%x:%x:%x:%x", octets[0], octets[1], octets[2],
             octets[3], octets[4], octets[5]);
    if (strcmp(printed, text) != 0)
        return false;
    buf_add(&value->octets, octets, sizeof octets);
    return true;
}

/* A string with a DISPLAY-HINT has no quotes, so only the next object shows where it ends. Lines
 * that no object follows are more likely to be a shell's prompt, and are left unread. */
static void parse_unquoted(struct walk_lines *input, const char *text, struct parsed_value *value)
{
    size_t end = input->next;

    if (parse_mac_address(text, value))
        return;
    buf_puts(&value->octets, text);
    for (; end < input->lines.n && !snmpwalk_recognises(input->lines.at[end]); end++)
        if (is_failure(input->lines.at[end]) || is_harmless(input->lines.at[end]))
            return;
    while (end < input->lines.n && input->next < end)
        buf_printf(&value->octets, "\n%s", input->lines.at[input->next++]);
}

/* Appends octets such as "0A FF", and returns the text after them. */
static const char *take_hex_octets(const char *text, struct buf *octets)
{
    text = walk_text_skip_blanks(text);
    while (walk_text_hex_octet(text) >= 0 && (!text[2] || isblank((unsigned char)text[2]))) {
        buf_add(octets, &(unsigned char){ (unsigned char)walk_text_hex_octet(text) }, 1);
        text = walk_text_skip_blanks(text + 2);
    }
    return text;
}

/* Parses hexadecimal octets on this line and the following ones. Returns the text after them. */
static const char *parse_hex_lines(struct walk_lines *input, const char *text,
                                   struct parsed_value *value)
{
    const char *rest = take_hex_octets(text, &value->octets);

    /* The option -OT adds the octets as text, in brackets. */
    while ((!*rest || *rest == '[') && input->next < input->lines.n) {
        size_t length = value->octets.length;
        const char *next_rest = take_hex_octets(input->lines.at[input->next], &value->octets);

        if (value->octets.length == length)
            break;
        rest = next_rest;
        input->next++;
    }
    return *rest == '[' ? "" : rest;
}

/* BITS are followed by a word for each bit that is set, as in "80 20 up(0) 10". The word for a bit
 * without a name is its number, which may look like one more octet. */
static void parse_bits(struct walk_lines *input, const char *text, struct parsed_value *value)
{
    const char *rest = parse_hex_lines(input, text, value);
    size_t words = value->octets.length;
    size_t octets = 0;

    for (; *rest; rest = walk_text_skip_blanks(rest + strcspn(rest, " \t")))
        words++;
    for (size_t explained = 0; explained < words && octets < value->octets.length; octets++)
        explained += 1 + (size_t)__builtin_popcount((unsigned char)value->octets.data[octets]);
    value->octets.length = octets;
}

/* Parses "5", "5 mA", "up(1)" or "(500) 0:00:05.00". The DISPLAY-HINT "d-2" prints 1234 as "12.34"
 * and 5 as ".05", so leaving out the point restores the raw value. */
static void parse_integer(const char *text, struct parsed_value *value)
{
    char digits[MAX_DIGITS + 2];
    size_t n = 0;
    size_t label = strcspn(text, "( ");
    bool enclosed = text[label] == '(';
    bool had_point = false;

    if (enclosed)
        text += label + 1;
    for (; n + 1 < sizeof digits; text++) {
        if (*text == '.' && !had_point)
            had_point = true;
        else if (isdigit((unsigned char)*text) || (*text == '-' && !n))
            digits[n++] = *text;
        else
            break;
    }
    digits[n] = '\0';
    value->type = VALUE_NUMBER;
    if (!number_parse(digits, &value->number) || (enclosed ? *text != ')' : *text && *text != ' '))
        value->error = "the value is not a decimal number, perhaps because of a MIB's "
                       "DISPLAY-HINT; " WITHOUT_MIBS;
}

static void parse_opaque(const char *text, struct parsed_value *value)
{
    value->type = VALUE_NULL;
    if (!walk_text_take(&text, "Float: ") && !walk_text_take(&text, "Double: "))
        return;

    const char *end = number_scan(text, &value->number);

    value->type = VALUE_NUMBER;
    if (!end || (*end && *end != ' '))
        value->error = "the value is not a number with a decimal point; save the walk again with "
                       "LC_ALL=C in the environment";
}

/* If the text starts with the type and a colon, advances *text to the value and returns true. */
static bool take_type(const char **text, const char *const *types)
{
    for (; *types; types++) {
        const char *rest = *text;

        if (walk_text_take(&rest, *types) && walk_text_take(&rest, ":")) {
            *text = walk_text_skip_blanks(rest);
            return true;
        }
    }
    return false;
}

static void parse_value(struct walk_lines *input, const char *text, struct parsed_value *value)
{
    /* "Wrong Type (should be INTEGER): " goes before the type that the agent sent. */
    if (walk_text_take(&text, "Wrong Type") && strstr(text, ": "))
        text = strstr(text, ": ") + 2;

    value->type = VALUE_OCTETS;
    if (!strncmp(text, "\"\"", 2)) {
        parse_quoted(input, text + 1, value);
    } else if (take_type(&text, WORDS("STRING"))) {
        if (*text == '"')
            parse_quoted(input, text + 1, value);
        else
            parse_unquoted(input, text, value);
    } else if (take_type(&text, WORDS("Hex-STRING"))) {
        if (*parse_hex_lines(input, text, value))
            value->error = "the value is not hexadecimal octets; check that the file is complete";
    } else if (take_type(&text, WORDS("BITS"))) {
        parse_bits(input, text, value);
    } else if (take_type(&text, WORDS("INTEGER", "Gauge32", "Counter32", "Counter64", "Timeticks",
                                      "UInteger32", "Unsigned32"))) {
        parse_integer(text, value);
    } else if (take_type(&text, WORDS("OID"))) {
        walk_text_oid_value(text, value);
    } else if (take_type(&text, WORDS("IpAddress"))) {
        walk_text_ip_address(text, value);
    } else if (take_type(&text, WORDS("Network Address"))) {
        for (; walk_text_hex_octet(text) >= 0; text += text[2] == ':' ? 3 : 2)
            buf_add(&value->octets, &(unsigned char){ (unsigned char)walk_text_hex_octet(text) },
                    1);
    } else if (take_type(&text, WORDS("Opaque", "OPAQUE"))) {
        parse_hex_lines(input, text, value);
        parse_opaque(text, value);
    } else if (!strcmp(text, "NULL") ||
               starts_with_any(text, WORDS("No Such ", "No more variables"))) {
        value->type = VALUE_ABSENT;
    } else {
        value->error = "the value has no type, or an unknown one; save the walk with "
                       "`snmpwalk -On`, and no other -O option";
    }
}

static void skip_line(const char *line, struct snapshot *snapshot, unsigned number)
{
    line = walk_text_skip_blanks(line);
    if (is_failure(line))
        snapshot_warn(snapshot, number,
                      "the walk broke off here, so devices and readings may be missing; walk again "
                      "with a longer timeout (-t 10), or with -Cc if the OIDs do not increase");
    else if (*line && *line != '#' && !is_harmless(line))
        snapshot_warn(snapshot, number,
                      "this line is not NAME = TYPE: VALUE, and is ignored; if it is the rest of "
                      "the line before it, join the two");
}

int snmpwalk_read(struct walk_lines *input, struct snapshot *snapshot, struct diag *err)
{
    struct parsed_value value = { 0 };

    while (input->next < input->lines.n && !diag_failed(err)) {
        const char *line = input->lines.at[input->next++];
        struct place place = { snapshot->file, (unsigned)input->next };
        uint32_t arcs[OID_MAX_ARCS];
        struct oid name;
        const char *text = parse_name(line, arcs, &name);

        if (text) {
            parse_value(input, text, &value);
            walk_text_add(snapshot, name, &value, place.line);
        } else if (has_symbolic_name(line)) {
            diag_fail(err, place,
                      "the object's name is not a numeric OID; save the walk with `snmpwalk -On`");
        } else {
            skip_line(line, snapshot, place.line);
        }
    }
    buf_free(&value.octets);
    return diag_status(err);
}
