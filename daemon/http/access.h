/* access.h: who is asking, and whether they may. */
#ifndef ACCESS_H
#define ACCESS_H
#include "http/call.h"

/* The admin token that stands in where none is configured. It is kept in DATABASE.token, which is
 * written if it is not there. The caller frees it. NULL on a fault. */
char *access_own_token(const char *database, struct diag *err);

/* Headers that are absent are NULL. */
struct credentials_shown {
    const char *authorization, *host, *origin;
};

/* Sets the call's actor. Answers 401 or 403 and returns false if the caller lacks the role. */
bool access_check(struct call *call, enum role needed, struct credentials_shown shown,
                  const char *own_token);

#endif
