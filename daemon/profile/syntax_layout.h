/* syntax_layout.h: parses a profile's `devices`. It is private to this directory. */
#ifndef SYNTAX_LAYOUT_H
#define SYNTAX_LAYOUT_H
#include "profile/profile.h"
#include "profile/syntax.h"

/* Sets the profile's layouts. Errors are recorded in syntax->err. */
void syntax_layouts(struct syntax *syntax, const struct yaml *devices, struct profile *profile);

#endif
