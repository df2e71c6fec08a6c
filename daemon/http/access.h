/* access.h: authenticates a request by its bearer token, and checks the token's role. */
#ifndef ACCESS_H
#define ACCESS_H
#include "http/call.h"

/* Returns the admin token that applies if the config has no tokens. It is read from the file
 * DATABASE.token, which is created if necessary. The caller frees it. Returns NULL on an error. */
char *access_own_token(const char *database, struct diag *err);

/* The request's headers that bear on access. Each is NULL if it is absent. */
struct access_headers {
    const char *authorization;
    const char *host;
    const char *origin;
};

/* Sets the call's actor. Answers 401 or 403, and returns false, if the client lacks the role.
 * `own_token` is the result of access_own_token, or NULL. */
bool access_check(struct call *call, enum role needed, struct access_headers headers,
                  const char *own_token);

#endif
