/* number.h: decimal numbers in text. Hexadecimal, "inf" and "nan" are not numbers here. */
#ifndef NUMBER_H
#define NUMBER_H
#include <stdbool.h>

/* Reads the number that text starts with; returns its end, or NULL if there is none. */
const char *number_scan(const char *text, double *value);

/* True if all of text is one number. */
bool number_parse(const char *text, double *value);

/* A measurement as devices write it: "11.65 mA", " 29,1 C: Normal". The number must come first,
 * so that the 0 of "Lane0: No-Power" is no reading. NAN if there is none. */
double number_in_text(const char *text);

/* Rounds to so many significant decimal digits, which undoes the noise of binary scaling. */
double number_round(double value, int digits);

#endif
