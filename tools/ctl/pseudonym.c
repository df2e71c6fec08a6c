#include "ctl/pseudonym.h"

#include <ctype.h>
#include <stdio.h>

#include "ctl/walk_text.h"

#define HEX_DIGITS "0123456789ABCDEFabcdef"

enum {
    GPON_VENDOR_LENGTH = 4,
    GPON_TEXT_LENGTH = 12,
    MIN_BINARY_LENGTH = 6, /* Fewer binary octets could be a part of any index. */
    MAX_SPELLING_LENGTH = 160,
};

/* Returns true for four letters or digits, followed by eight hexadecimal digits. */
static bool has_gpon_shape(const char *text)
{
    for (size_t i = 0; i < GPON_VENDOR_LENGTH; i++)
        if (!isalnum((unsigned char)text[i]))
            return false;
    return strlen(text) == GPON_TEXT_LENGTH &&
           !text[GPON_VENDOR_LENGTH + strspn(text + GPON_VENDOR_LENGTH, HEX_DIGITS)];
}

bool pseudonym_is_gpon_serial(const char *text)
{
    for (size_t i = 0; i < GPON_VENDOR_LENGTH; i++)
        if (!isalpha((unsigned char)text[i]))
            return false;
    return has_gpon_shape(text);
}

bool pseudonym_to_binary(const char *text, struct buf *out)
{
    char octets[MAX_SPELLING_LENGTH];
    size_t n = 0;

    if (has_gpon_shape(text) && text[strspn(text, HEX_DIGITS)]) {
        for (; n < GPON_VENDOR_LENGTH; n++)
            octets[n] = *text++;
    }
    for (; *text; text += 2) {
        if (n && strchr(":-. ", *text))
            text++;
        if (walk_text_hex_octet(text) < 0 || n == sizeof octets)
            return false;
        octets[n++] = (char)walk_text_hex_octet(text);
    }
    buf_add(out, octets, n);
    return true;
}

/* Returns how many characters at the start name the vendor, and not the unit. Some OLTs write a
 * GPON serial as "HWTC:1A2B3C4D". A MAC address without separators names no vendor. */
static size_t vendor_length(const char *serial)
{
    char joined[GPON_TEXT_LENGTH + 1];

    if (strlen(serial) == GPON_TEXT_LENGTH + 1 &&
        ispunct((unsigned char)serial[GPON_VENDOR_LENGTH])) {
        snprintf(joined, sizeof joined, "%.4s%.8s", serial, serial + GPON_VENDOR_LENGTH + 1);
        return pseudonym_is_gpon_serial(joined) ? GPON_VENDOR_LENGTH : 0;
    }
    return has_gpon_shape(serial) && strspn(serial, HEX_DIGITS) < GPON_VENDOR_LENGTH
               ? GPON_VENDOR_LENGTH
               : 0;
}

static bool is_replaceable(char c)
{
    return isalnum((unsigned char)c) || (unsigned char)c >= 0x80;
}

/* Writes the digit at the position. If the filter refuses a digit there, a letter stands for it.
 * If it refuses that too, the character is a fixed part of the serial's format, and stays. */
static void place_digit(char *text, size_t at, int digit, pseudonym_filter *accepts, void *context)
{
    char original = text[at];

    text[at] = (char)('0' + digit);
    if (!accepts || accepts(context, text))
        return;
    text[at] = (char)('A' + digit);
    if (!accepts(context, text))
        text[at] = original;
}

static const char *invent(struct pseudonyms *pseudonyms, const char *serial,
                          pseudonym_filter *accepts, void *context)
{
    size_t number = pseudonyms->by_serial.n + 1;
    size_t vendor = vendor_length(serial);
    size_t places = 0;

    for (size_t i = vendor; serial[i]; i++)
        places += is_replaceable(serial[i]);

    /* The leading 1 keeps the length of a serial that the agent sends as a number. */
    const char *digits =
        arena_printf(&pseudonyms->arena, "1%0*zu", (int)MAX(places, 1) - 1, number);

    if (strlen(digits) > places)
        return digits;

    char *text = arena_strdup(&pseudonyms->arena, serial);

    for (size_t i = vendor; text[i]; i++)
        if (is_replaceable(text[i]))
            place_digit(text, i, *digits++ - '0', accepts, context);
    return text;
}

static void spelling_key(const char *octets, size_t length, char key[2 * MAX_SPELLING_LENGTH + 1])
{
    for (size_t i = 0; i < length; i++) {
        key[2 * i] = HEX_DIGITS[(unsigned char)octets[i] >> 4];
        key[2 * i + 1] = HEX_DIGITS[octets[i] & 0xf];
    }
    key[2 * length] = '\0';
}

static int longest_first(const void *left, const void *right)
{
    const size_t *a = left, *b = right;

    return (*a < *b) - (*a > *b);
}

static void add_spelling(struct pseudonyms *pseudonyms, const char *serial, const char *pseudonym,
                         size_t length)
{
    char key[2 * MAX_SPELLING_LENGTH + 1];

    if (length > MAX_SPELLING_LENGTH)
        return;
    spelling_key(serial, length, key);
    table_put(&pseudonyms->by_spelling, arena_strdup(&pseudonyms->arena, key),
              arena_strndup(&pseudonyms->arena, pseudonym, length));
    VEC_EACH (known, pseudonyms->lengths)
        if (*known == length)
            return;
    VEC_PUSH(pseudonyms->lengths, length);
    VEC_SORT(pseudonyms->lengths, longest_first);
}

/* Another object may hold the same serial in another case, or in binary. */
static void add_spellings(struct pseudonyms *pseudonyms, const char *serial, const char *pseudonym)
{
    size_t length = strlen(serial);
    struct buf binary = { 0 }, binary_pseudonym = { 0 };

    if (strlen(pseudonym) != length)
        return;

    char *recased = xstrdup(serial);

    for (size_t i = vendor_length(serial); i < length; i++)
        recased[i] = (char)tolower((unsigned char)serial[i]);
    add_spelling(pseudonyms, recased, pseudonym, length);
    for (size_t i = 0; i < length; i++)
        recased[i] = (char)toupper((unsigned char)serial[i]);
    add_spelling(pseudonyms, recased, pseudonym, length);
    add_spelling(pseudonyms, serial, pseudonym, length);
    if (pseudonym_to_binary(serial, &binary) && pseudonym_to_binary(pseudonym, &binary_pseudonym) &&
        binary.length >= MIN_BINARY_LENGTH && binary.length == binary_pseudonym.length)
        add_spelling(pseudonyms, binary.data, binary_pseudonym.data, binary.length);
    free(recased);
    buf_free(&binary);
    buf_free(&binary_pseudonym);
}

const char *pseudonym_for(struct pseudonyms *pseudonyms, const char *serial,
                          pseudonym_filter *accepts, void *context)
{
    const char *pseudonym = table_get(&pseudonyms->by_serial, serial);

    if (pseudonym)
        return pseudonym;
    pseudonym = invent(pseudonyms, serial, accepts, context);
    table_put(&pseudonyms->by_serial, arena_strdup(&pseudonyms->arena, serial), (void *)pseudonym);
    add_spellings(pseudonyms, serial, pseudonym);
    return pseudonym;
}

/* Replaces a serial at the start of the octets. Returns its length, or 0 if there is none. */
static size_t substitute_first(const struct pseudonyms *pseudonyms, char *octets, size_t length,
                               size_t min_length)
{
    char key[2 * MAX_SPELLING_LENGTH + 1];

    VEC_EACH (tried, pseudonyms->lengths) {
        if (*tried > length || *tried < min_length)
            continue;
        spelling_key(octets, *tried, key);

        const char *pseudonym = table_get(&pseudonyms->by_spelling, key);

        if (pseudonym) {
            memcpy(octets, pseudonym, *tried);
            return *tried;
        }
    }
    return 0;
}

bool pseudonym_substitute(const struct pseudonyms *pseudonyms, char *octets, size_t length,
                          size_t min_length)
{
    bool found = false;

    for (size_t at = 0; at < length;) {
        size_t replaced = substitute_first(pseudonyms, octets + at, length - at, min_length);

        found = found || replaced;
        at += MAX(replaced, 1);
    }
    return found;
}

void pseudonyms_free(struct pseudonyms *pseudonyms)
{
    table_free(&pseudonyms->by_serial);
    table_free(&pseudonyms->by_spelling);
    VEC_FREE(pseudonyms->lengths);
    arena_free(&pseudonyms->arena);
}
