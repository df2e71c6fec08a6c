/* call.h: one HTTP request and its answer, as a handler sees them. */
#ifndef CALL_H
#define CALL_H
#include "fleet/fleet.h"
#include "http/parts.h"
#include "text/json.h"

struct argument {
    const char *name, *value;
};

struct call;

/* Writes the next part of an answer that is too long to hold. Returns false after the last. */
typedef bool call_producer(struct call *call, struct buf *out);

struct call {
    const struct http_parts *parts;
    size_t *open_audits; /* The server's count of exports, backups and checks under way. */
    struct arena arena;
    int64_t now;
    const char *subject; /* the part of the path that "*" stood for */
    VEC(struct argument) arguments;
    struct buf body;
    FILE *spool;       /* the body, for a route that takes any length */
    const char *actor; /* the token's name, if one was given */
    bool stored;       /* the store was written when the route waited for it */

    /* A handler that will answer later sets `deferred`, and calls `resume` when it has. */
    bool deferred;
    void (*resume)(struct call *call);

    unsigned status;
    const char *content_type;
    struct buf answer;
    FILE *file; /* in place of `answer`: all of it from `file_start` on */
    long file_start;
    call_producer *producer; /* adds to `answer` as the client reads it */
    void *production;
};

/* Returns the config in force. A reload frees it, so the pointer must not be kept. */
const struct config *call_config(const struct call *call);

/* NULL if it is absent or empty. */
const char *call_argument(const struct call *call, const char *name);

/* These answer 400 and return false if the argument is there and is wrong. */
bool call_choice(struct call *call, const char *name, const char *const *words, int *choice);
bool call_flag(struct call *call, const char *name, bool *flag);
bool call_time(struct call *call, const char *name, int64_t *time);
bool call_duration(struct call *call, const char *name, int64_t most, int64_t *duration);
/* From `from`, `to` and `window`, of which any two fix the third. */
bool call_window(struct call *call, struct interval *window);

/* The body, which is JSON or empty, as a tree. NULL on a fault. */
const struct yaml *call_body(struct call *call, struct diag *err);

/* Takes over the reference. */
void call_answer(struct call *call, json_t *json);

/* Answers {"error": ...}, and returns false. Write the message as "cause; remedy". */
bool call_fail(struct call *call, unsigned status, const char *format, ...) PRINTF_LIKE(3, 4);

#endif
