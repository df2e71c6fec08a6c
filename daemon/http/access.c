#include "http/access.h"

#include <errno.h>
#include <fcntl.h>
#include <openssl/crypto.h>
#include <openssl/rand.h>
#include <openssl/sha.h>
#include <string.h>
#include <unistd.h>

#include "text/textfile.h"

enum { TOKEN_BYTES = 24, MAX_TOKEN_FILE_BYTES = 1024, HTTP_PORT = 80 };

/* Writes a random token to a temporary file and renames it, so a crash cannot leave half a token.
 */
static int write_token(const char *path, struct diag *err)
{
    unsigned char bytes[TOKEN_BYTES];
    char text[2 * TOKEN_BYTES + 1];
    char *draft = xasprintf("%s.new", path);
    int fd = open(draft, O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC, 0600);

    if (fd < 0 || RAND_bytes(bytes, sizeof bytes) != 1 ||
        !OPENSSL_buf2hexstr_ex(text, sizeof text, NULL, bytes, sizeof bytes, '\0') ||
        dprintf(fd, "%s\n", text) < 0 || fsync(fd) < 0 || rename(draft, path) < 0)
        diag_fail(err, (struct place){ path, 0 },
                  "cannot be written: %s; let this user write beside the "
                  "database, or set http.tokens",
                  strerror(errno));
    if (fd >= 0)
        close(fd);
    free(draft);
    return diag_status(err);
}

char *access_own_token(const char *database, struct diag *err)
{
    char *path = xasprintf("%s.token", database);
    char *token = NULL;
    struct buf text = { 0 };

    if ((access(path, F_OK) == 0 || write_token(path, err) == 0) &&
        textfile_load(path, MAX_TOKEN_FILE_BYTES, &text, err) == 0) {
        int length = (int)strcspn(buf_text(&text), " \n");

        if (length < MIN_TOKEN_LENGTH)
            diag_fail(err, (struct place){ path, 1 },
                      "holds no token; delete it to have a new one made");
        else
            token = xasprintf("%.*s", length, text.data);
    }
    buf_free(&text);
    free(path);
    return token;
}

/* Compares digests, so that the time taken reveals neither the secret nor its length. */
static bool same_secret(const char *a, const char *b)
{
    unsigned char digest_a[SHA256_DIGEST_LENGTH];
    unsigned char digest_b[SHA256_DIGEST_LENGTH];

    SHA256((const unsigned char *)a, strlen(a), digest_a);
    SHA256((const unsigned char *)b, strlen(b), digest_b);
    return CRYPTO_memcmp(digest_a, digest_b, sizeof digest_a) == 0;
}

/* Returns the role of the request's token, and makes the token's name the call's actor. */
static enum role identify(struct call *call, const char *authorization, const char *own_token)
{
    static const char scheme[] = "Bearer ";
    const struct http_config *config = &call_config(call)->http;
    enum role role = ROLE_NONE;

    if (!authorization || strncasecmp(authorization, scheme, strlen(scheme)) != 0)
        return role;
    authorization += strlen(scheme);
    authorization += strspn(authorization, " ");
    VEC_EACH (token, config->tokens) {
        if (same_secret(authorization, token->secret)) {
            call->actor = arena_strdup(&call->arena, token->name);
            role = token->role;
        }
    }
    if (!config->tokens.n && own_token && same_secret(authorization, own_token)) {
        call->actor = "admin";
        role = ROLE_ADMIN;
    }
    return role;
}

static bool is_same_origin(struct access_headers headers)
{
    const char *separator = strstr(headers.origin, "://");

    return separator && headers.host && !strcasecmp(separator + strlen("://"), headers.host);
}

/* Reading without a token is meant for local programs. A foreign web page can make a browser reach
 * loopback too. But then either the Origin header names that page, or the Host header names a
 * domain that was pointed at loopback (DNS rebinding). */
static bool is_local(struct call *call, struct access_headers headers)
{
    struct endpoint host;

    if (headers.origin && !is_same_origin(headers))
        return false;
    if (!headers.host)
        return true;
    return endpoint_parse(headers.host, HTTP_PORT, &call->arena, &host) &&
           endpoint_is_loopback(host.host);
}

bool access_check(struct call *call, enum role needed, struct access_headers headers,
                  const char *own_token)
{
    const struct config *config = call_config(call);
    enum role role = identify(call, headers.authorization, own_token);

    if (role >= needed)
        return true;
    if (role == ROLE_READ)
        return call_fail(call, 403, "this token may only read; use one with the role admin");
    if (config->http.tokens.n)
        return call_fail(
            call, 401,
            "%s; send \"Authorization: Bearer TOKEN\" with one from http.tokens, which "
            "lifetimectl takes from LIFETIMED_TOKEN",
            headers.authorization ? "this token is not known" : "a token is needed");
    if (!is_local(call, headers))
        return call_fail(call, 403,
                         "without tokens, only requests for localhost are answered; use that name, "
                         "or set http.tokens");
    if (needed == ROLE_READ)
        return true;
    return call_fail(call, 401,
                     "changes need the admin token; set LIFETIMED_TOKEN to what is in %s.token",
                     config->database);
}
