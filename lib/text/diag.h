/* diag.h: an error for a person: where, why, and what to do.
 *
 * The first fault recorded stands, so a parser may carry on with fallback values and look once at
 * the end. A zeroed diag holds no fault. Never put a secret in one. */
#ifndef DIAG_H
#define DIAG_H
#include <stdbool.h>

#include "base/alloc.h"

struct diag {
    char text[768];
};

struct place {
    const char *file; /* NULL: nowhere in particular */
    unsigned line;    /* 0: the file as a whole */
};

#define NOWHERE ((struct place){ NULL, 0 })

/* Records "FILE:LINE: MESSAGE" and returns -1. Write the message as "cause; remedy". */
int diag_fail(struct diag *err, struct place place, const char *format, ...) PRINTF_LIKE(3, 4);

static inline bool diag_failed(const struct diag *err)
{
    return err->text[0] != '\0';
}

/* 0, or -1 if a fault is recorded. */
static inline int diag_status(const struct diag *err)
{
    return diag_failed(err) ? -1 : 0;
}

#endif
