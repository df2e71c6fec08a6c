/* call.h: one HTTP request and its answer, as a handler sees them. */
#ifndef CALL_H
#define CALL_H
#include "fleet/fleet.h"
#include "http/parts.h"
#include "text/json.h"

/* A parameter of the query string. The value is "" if none was given. */
struct argument {
    const char *name;
    const char *value;
};

struct call;

/* Appends the next chunk of an answer that is streamed. Returns false after the last chunk. */
typedef bool call_producer(struct call *call, struct buf *out);

struct call {
    const struct http_parts *parts;
    size_t *open_audits; /* The server's count of exports, backups and checks under way. */
    struct arena arena;  /* Freed when the answer has been sent. */
    int64_t now;

    /* The request. */
    const char *subject; /* The part of the path that matched the route's "*", or NULL. */
    VEC(struct argument) arguments;
    struct buf body;
    FILE *spool;       /* Holds the body instead, if the route takes an upload. */
    const char *actor; /* The name of the client's token, or NULL. */
    bool stored;       /* The route has waited for the store, and the write succeeded. */

    /* A handler that will answer later sets `deferred`, and calls `resume` once it has answered. */
    bool deferred;
    void (*resume)(struct call *call);

    /* The answer. */
    unsigned status;
    const char *content_type;
    struct buf answer;
    FILE *file; /* If set, it is sent in place of `answer`, from the offset `file_start`. */
    long file_start;
    call_producer *producer; /* If set, it refills `answer` as the client reads. */
    void *producer_state;
};

/* Returns the config in force. A reload frees it, so the pointer must not be kept. */
const struct config *call_config(const struct call *call);

/* Returns the value of a query parameter, or NULL if it is absent or empty. */
const char *call_argument(const struct call *call, const char *name);

/* Returns the id of the device that the text means, as an id or as "AGENT:NAME". Any other text,
 * and NULL, is returned unchanged. */
const char *call_resolve_id(const struct call *call, const char *text);

/* These parse a query parameter. If it is wrong, they answer 400 and return false. If it is absent,
 * a flag becomes false and any other result keeps its value. A choice is an index into `words`. */
bool call_choice(struct call *call, const char *name, const char *const *words, int *choice);
bool call_flag(struct call *call, const char *name, bool *flag);
bool call_time(struct call *call, const char *name, int64_t *time);
bool call_duration(struct call *call, const char *name, int64_t max, int64_t *duration);
/* Reads `from`, `to` and `window`, any two of which fix the third. The default is all time up to
 * now, and the window never reaches into the future. */
bool call_window(struct call *call, struct interval *window);

/* Parses the JSON body. An empty body counts as an empty object. Returns NULL on an error. */
const struct yaml *call_body(struct call *call, struct diag *err);

/* Makes the JSON the call's answer, and takes over the reference. */
void call_answer(struct call *call, json_t *json);

/* Answers {"error": ...}, and returns false. Write the message as "cause; remedy". */
bool call_fail(struct call *call, unsigned status, const char *format, ...) PRINTF_LIKE(3, 4);

#endif
