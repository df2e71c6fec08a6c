#include "ctl/snmprec.h"

#include <ctype.h>
#include <inttypes.h>

#include "text/number.h"

/* A tag is the BER identifier of the value's type, in decimal. */
enum tag {
    TAG_INTEGER = 2,
    TAG_OCTETS = 4,
    TAG_NULL = 5,
    TAG_OID = 6,
    TAG_IP_ADDRESS = 64,
    TAG_COUNTER32 = 65,
    TAG_GAUGE32 = 66,
    TAG_TIMETICKS = 67,
    TAG_OPAQUE = 68,
    TAG_COUNTER64 = 70,
    TAG_UINTEGER32 = 71,
    TAG_NO_SUCH_OBJECT = 128,
    TAG_NO_SUCH_INSTANCE = 129,
    TAG_END_OF_MIB_VIEW = 130,
};

/* Net-SNMP wraps a big-endian float or double in an Opaque, after one of these headers. */
#define OPAQUE_FLOAT "\x9f\x78\x04"
#define OPAQUE_DOUBLE "\x9f\x79\x08"
enum { OPAQUE_HEADER_LENGTH = 3 };

static void parse_hex(const char *text, struct parsed_value *value)
{
    for (; *text; text = walk_text_skip_blanks(text + 2)) {
        int octet = walk_text_hex_octet(text);

        if (octet < 0) {
            value->error = "the value is not hexadecimal; write two digits for each octet";
            return;
        }
        buf_add(&value->octets, &(unsigned char){ (unsigned char)octet }, 1);
    }
}

/* Parses text with the escapes of a Python string. */
static void parse_escaped(const char *text, struct parsed_value *value)
{
    static const char letters[] = "\\'\"abfnrtv", meanings[] = "\\'\"\a\b\f\n\r\t\v";

    while (*text) {
        char octet = *text++;

        if (octet == '\\') {
            const char *letter = *text ? strchr(letters, *text) : NULL;

            if (letter) {
                octet = meanings[letter - letters];
                text++;
            } else if (*text == 'x' && walk_text_hex_octet(text + 1) >= 0) {
                octet = (char)walk_text_hex_octet(text + 1);
                text += 3;
            } else {
                value->error = "the value has an unknown escape; write a backslash as \\\\";
                return;
            }
        }
        buf_add(&value->octets, &octet, 1);
    }
}

static void parse_octets(char encoding, const char *text, struct parsed_value *value)
{
    value->type = VALUE_OCTETS;
    if (encoding == 'x')
        parse_hex(text, value);
    else if (encoding == 'e')
        parse_escaped(text, value);
    else
        buf_puts(&value->octets, text);
}

/* Converts the octets of an Opaque to the number that they wrap, or else to VALUE_NULL. */
static void unwrap_opaque(struct parsed_value *value)
{
    const char *octets = buf_text(&value->octets);
    size_t length = value->octets.length;
    uint64_t bits = 0;
    float single;

    for (size_t i = OPAQUE_HEADER_LENGTH; i < length; i++)
        bits = bits << 8 | (unsigned char)octets[i];
    value->type = VALUE_NUMBER;
    if (length == OPAQUE_HEADER_LENGTH + sizeof(float) && walk_text_take(&octets, OPAQUE_FLOAT)) {
        memcpy(&single, &(uint32_t){ (uint32_t)bits }, sizeof single);
        value->number = single;
    } else if (length == OPAQUE_HEADER_LENGTH + sizeof(double) &&
               walk_text_take(&octets, OPAQUE_DOUBLE)) {
        memcpy(&value->number, &bits, sizeof bits);
    } else {
        value->type = VALUE_NULL;
    }
}

static void parse_integer(const char *text, struct parsed_value *value)
{
    text = walk_text_skip_blanks(text);
    value->type = VALUE_NUMBER;
    if (text[strspn(text, "+-0123456789")] || !number_parse(text, &value->number))
        value->error = "the value is not a whole number; correct it, or give it the tag 4 for text";
}

/* `encoding` is the letter after the tag: 'x' for hexadecimal, 'e' for escapes, or 0. */
static void parse_value(unsigned long tag, char encoding, const char *text,
                        struct parsed_value *value)
{
    switch (tag) {
    case TAG_INTEGER:
    case TAG_COUNTER32:
    case TAG_GAUGE32:
    case TAG_TIMETICKS:
    case TAG_COUNTER64:
    case TAG_UINTEGER32:
        parse_integer(text, value);
        if (encoding == 'x')
            value->error = "a number cannot be hexadecimal; write it in decimal, without the x";
        break;
    case TAG_OCTETS:
        parse_octets(encoding, text, value);
        break;
    case TAG_OID:
        walk_text_oid_value(text, value);
        break;
    case TAG_IP_ADDRESS:
        if (encoding)
            parse_octets(encoding, text, value);
        else
            walk_text_ip_address(text, value);
        break;
    case TAG_OPAQUE:
        parse_octets(encoding, text, value);
        unwrap_opaque(value);
        break;
    case TAG_NULL:
    case TAG_NO_SUCH_OBJECT:
    case TAG_NO_SUCH_INSTANCE:
    case TAG_END_OF_MIB_VIEW:
        value->type = VALUE_ABSENT;
        break;
    default:
        value->error = "the tag is unknown; use 2 for an integer, 4 for text, or 4x for hex";
    }
}

/* Returns a copy of one setting in a list such as "value=5,wait=100", or NULL. `key` ends in "=".
 */
static char *variation_setting(const char *settings, const char *key)
{
    while (!walk_text_take(&settings, key)) {
        settings = strchr(settings, ',');
        if (!settings)
            return NULL;
        settings++;
    }
    return xasprintf("%.*s", (int)strcspn(settings, ","), settings);
}

/* A variation module of snmpsim computes the value. These two return a fixed value. */
static void parse_variation(unsigned long tag, char encoding, const char *module,
                            const char *settings, struct parsed_value *value)
{
    bool fixed = walk_text_take(&module, "delay|") || walk_text_take(&module, "writecache|");
    char *plain = variation_setting(settings, "value=");
    char *hex = variation_setting(settings, "hexvalue=");

    if (fixed && hex)
        parse_value(tag, 'x', hex, value);
    else if (fixed && plain)
        parse_value(tag, encoding, plain, value);
    else
        value->error = "a variation module of snmpsim computes this value; write a fixed value, or "
                       "serve the file with snmpsim and probe that";
    free(plain);
    free(hex);
}

/* Parses "TAG|VALUE". Returns false if the text does not have that form. */
static bool parse_tagged_value(const char *text, struct parsed_value *value)
{
    const char *bar = strchr(text, '|');
    const char *suffix = text + strspn(text, "0123456789");
    unsigned long tag = strtoul(text, NULL, 10);
    char encoding = '\0';

    if (!bar || suffix == text)
        return false;
    if (*suffix == 'x' || *suffix == 'e')
        encoding = *suffix++;
    if (*suffix == ':')
        parse_variation(tag, encoding, suffix + 1, bar + 1, value);
    else if (suffix == bar)
        parse_value(tag, encoding, bar + 1, value);
    return *suffix == ':' || suffix == bar;
}

bool snmprec_recognises(const char *line)
{
    uint32_t arcs[OID_MAX_ARCS];
    size_t length = strcspn(line, "|");

    return line[length] && walk_text_oid(line, length, arcs).n > 1;
}

int snmprec_read(struct walk_lines *input, struct snapshot *snapshot, struct diag *err)
{
    struct parsed_value value = { 0 };

    while (input->next < input->lines.n && !diag_failed(err)) {
        const char *line = walk_text_skip_blanks(input->lines.at[input->next++]);
        struct place place = { snapshot->file, (unsigned)input->next };
        uint32_t arcs[OID_MAX_ARCS];
        size_t length = strcspn(line, "|");
        struct oid name = walk_text_oid(line, length, arcs);

        if (!*line || *line == '#')
            continue;
        if (name.n > 1 && line[length] && parse_tagged_value(line + length + 1, &value))
            walk_text_add(snapshot, name, &value, place.line);
        else if (input->next == input->lines.n)
            snapshot_warn(snapshot, place.line,
                          "the last line is not OID|TAG|VALUE, and is ignored; check that the file "
                          "is complete");
        else
            diag_fail(err, place,
                      "this line is not OID|TAG|VALUE with a numeric OID and tag; correct it, or "
                      "put # before it");
    }
    buf_free(&value.octets);
    return diag_status(err);
}

static void write_number(double number, struct buf *out)
{
    bool whole = number == floor(number);
    uint64_t bits;

    memcpy(&bits, &number, sizeof bits);
    if (whole && number >= INT32_MIN && number <= INT32_MAX)
        buf_printf(out, "%d|%.0f", TAG_INTEGER, number);
    else if (whole && number > 0 && number <= UINT32_MAX)
        buf_printf(out, "%d|%.0f", TAG_GAUGE32, number);
    else if (whole && number > 0 && number < 0x1p64)
        buf_printf(out, "%d|%.0f", TAG_COUNTER64, number);
    else if (number == 0x1p64) /* The largest Counter64 values round up to this. */
        buf_printf(out, "%d|%" PRIu64, TAG_COUNTER64, UINT64_MAX);
    else
        buf_printf(out, "%dx|9f7908%016" PRIx64, TAG_OPAQUE, bits);
}

/* Text is written as text wherever possible, so that a person can check what the file reveals. */
static void write_octets(struct value value, struct buf *out)
{
    const unsigned char *octets = (const unsigned char *)value.octets;
    size_t printable = 0;

    for (size_t i = 0; i < value.length; i++)
        printable += isprint(octets[i]) != 0;

    /* snmpsim drops the blanks at the end of a line. */
    if (printable == value.length && (!value.length || octets[value.length - 1] != ' ')) {
        buf_printf(out, "%d|%.*s", TAG_OCTETS, (int)value.length, value.octets);
        return;
    }

    /* snmpsim misreads an escaped backslash. */
    bool as_text = 4 * printable > 3 * value.length && !memchr(octets, '\\', value.length);

    buf_printf(out, "%d%c|", TAG_OCTETS, as_text ? 'e' : 'x');
    for (size_t i = 0; i < value.length; i++) {
        if (as_text && (isgraph(octets[i]) || (octets[i] == ' ' && i + 1 < value.length)))
            buf_add(out, &octets[i], 1);
        else
            buf_printf(out, "%s%02x", as_text ? "\\x" : "", octets[i]);
    }
}

void snmprec_write(const struct snapshot *snapshot, struct buf *out)
{
    char name[OID_TEXT_SIZE];

    VEC_EACH (object, snapshot->objects) {
        struct value value = object->value;

        oid_format(object->name, name);
        buf_printf(out, "%s|", name);
        if (value.type == VALUE_NUMBER)
            write_number(value.number, out);
        else if (value.type == VALUE_OCTETS)
            write_octets(value, out);
        else if (value.type == VALUE_OID)
            buf_printf(out, "%d|%.*s", TAG_OID, (int)value.length, value.octets);
        else if (value.type == VALUE_NULL)
            buf_printf(out, "%dx|00", TAG_OPAQUE); /* This value is unreadable too. */
        else
            buf_printf(out, "%d|", TAG_NULL);
        buf_puts(out, "\n");
    }
}
