/* diag.h: error messages that give the place, the cause and the remedy.
 *
 * Only the first error is kept, so a parser can continue with fallback values and check once at
 * the end. A zeroed diag holds no error. Never put a secret in a message. */
#ifndef DIAG_H
#define DIAG_H
#include <stdbool.h>

#include "base/alloc.h"

struct diag {
    char text[768];

    /* The `file` of the error's place. A caller compares this pointer with a name that it passed
     * down, to learn whether that file is to blame. The string itself may be gone. */
    const void *file;
};

struct place {
    const char *file; /* NULL if the error is not about a file */
    unsigned line;    /* counted from 1; 0 means the whole file */
};

#define NOWHERE ((struct place){ NULL, 0 })

/* Records "FILE:LINE: MESSAGE", unless an error is already recorded, and returns -1. Write the
 * message as "cause; remedy". Control characters and invalid UTF-8 are escaped. */
int diag_fail(struct diag *err, struct place place, const char *format, ...) PRINTF_LIKE(3, 4);

/* Returns true if an error is recorded. */
static inline bool diag_failed(const struct diag *err)
{
    return err->text[0] != '\0';
}

/* Returns -1 if an error is recorded, and otherwise 0. */
static inline int diag_status(const struct diag *err)
{
    return diag_failed(err) ? -1 : 0;
}

#endif
