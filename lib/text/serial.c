#include "text/serial.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum {
    MIN_DECODED_BYTES = 3, /* Fewer bytes are printable by chance too often. */

    /* A GPON serial is four letters for the vendor, and then four bytes (ITU-T G.984.3). */
    GPON_VENDOR_BYTES = 4,
    GPON_BYTES = 8,
};

/* Keeps the letters, in upper case, the digits, and all that is not ASCII. */
static void copy_significant(char key[SERIAL_KEY_SIZE], const char *text)
{
    size_t length = 0;

    if (!strncmp(text, "0x", 2))
        text += 2;
    for (const unsigned char *c = (const unsigned char *)text; *c; c++)
        if ((*c > 127 || isalnum(*c)) && length < SERIAL_KEY_SIZE - 1)
            key[length++] = (char)toupper(*c);
    key[length] = '\0';
}

/* Decodes `count` bytes. Returns false unless each is a character that serials have, or padding. */
static bool decode_bytes(const char *hex, size_t count, char text[SERIAL_KEY_SIZE])
{
    for (size_t i = 0; i < count; i++) {
        int byte = (int)strtol((char[]){ hex[2 * i], hex[2 * i + 1], '\0' }, NULL, 16);

        if (byte == 0 && i >= GPON_VENDOR_BYTES)
            byte = ' ';
        if (byte == 0 || byte > 127 || !(isalnum(byte) || strchr(" -_./", byte)))
            return false;
        text[i] = (char)byte;
    }
    text[count] = '\0';
    return true;
}

static bool is_hexadecimal(const char *key)
{
    size_t length = strlen(key);

    return length % 2 == 0 && length / 2 >= MIN_DECODED_BYTES &&
           strspn(key, "0123456789ABCDEF") == length;
}

/* These two write the text that a key spells in hexadecimal, or return false if it spells none. */

static bool decode_text(const char *key, char decoded[SERIAL_KEY_SIZE])
{
    char text[SERIAL_KEY_SIZE];

    if (!is_hexadecimal(key) || !decode_bytes(key, strlen(key) / 2, text))
        return false;
    copy_significant(decoded, text);
    return true;
}

static bool decode_gpon(const char *key, char decoded[SERIAL_KEY_SIZE])
{
    char text[SERIAL_KEY_SIZE];
    size_t digits = 2 * (size_t)(GPON_BYTES - GPON_VENDOR_BYTES);

    if (!is_hexadecimal(key) || strlen(key) / 2 != GPON_BYTES ||
        !decode_bytes(key, GPON_VENDOR_BYTES, text))
        return false;
    memcpy(text + GPON_VENDOR_BYTES, key + strlen(key) - digits, digits + 1);
    copy_significant(decoded, text);
    return true;
}

const char *serial_key(const char *serial, char key[SERIAL_KEY_SIZE])
{
    copy_significant(key, serial);

    /* A serial that itself looks like hexadecimal text is decoded in both of its spellings. */
    while (decode_text(key, key) || decode_gpon(key, key))
        continue;
    return key;
}

static bool spells(const char *hex, const char *text)
{
    char decoded[SERIAL_KEY_SIZE];

    return (decode_text(hex, decoded) && !strcmp(decoded, text)) ||
           (decode_gpon(hex, decoded) && !strcmp(decoded, text));
}

/* Only one of the two is ever decoded, since "3341" and "3361" would give "3A" and "3a". */
bool serial_equivalent(const char *a, const char *b)
{
    char key_a[SERIAL_KEY_SIZE], key_b[SERIAL_KEY_SIZE];

    if (!a || !b)
        return false;
    if (!strcmp(a, b))
        return true;
    copy_significant(key_a, a);
    copy_significant(key_b, b);
    return *key_a && *key_b &&
           (!strcmp(key_a, key_b) || spells(key_a, key_b) || spells(key_b, key_a));
}
