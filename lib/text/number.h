/* number.h: parses decimal numbers. Hexadecimal, "inf" and "nan" are not accepted. */
#ifndef NUMBER_H
#define NUMBER_H
#include <stdbool.h>

/* Parses the number at the start of the text. Returns its end, or NULL if there is no number. */
const char *number_scan(const char *text, double *value);

/* Parses a number. Returns false unless the whole text is that number. */
bool number_parse(const char *text, double *value);

/* Parses a measurement as devices write it, such as "11.65 mA" or " 29,1 C: Normal". Returns NAN
 * unless the number comes first, so that the 0 in "Lane0: No-Power" is not taken as a reading. */
double number_in_text(const char *text);

/* Rounds to the given number of significant digits, to remove floating-point noise. */
double number_round(double value, int digits);

#endif
