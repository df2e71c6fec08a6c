/* serial.h: recognises one serial number in its different spellings. */
#ifndef SERIAL_H
#define SERIAL_H
#include <stdbool.h>

enum { SERIAL_KEY_SIZE = 256 };

/* Writes the form that all spellings of the serial share, and returns `key`. The form ignores
 * letter case, punctuation and spaces, and turns text that was written in hexadecimal back into
 * text. So "hwtc-1234abcd" and "48:57:54:43:12:34:AB:CD" both give "HWTC1234ABCD". */
const char *serial_key(const char *serial, char key[SERIAL_KEY_SIZE]);

/* Returns true if both are spellings of one serial. This is stricter than comparing their keys,
 * which two serials can share. Returns false if either is NULL. */
bool serial_equivalent(const char *a, const char *b);

#endif
