/* libmicrohttpd calls on_request several times for one request: with the headers, with each piece
 * of the body, and then with no data. The last call goes to proceed().
 *
 * A request may have to wait for the store before or after its handler runs, and the handler itself
 * may defer its answer. Each wait suspends the connection. Once it is resumed, libmicrohttpd
 * repeats the last call, and proceed() goes on with the next step. */
#include "http/server.h"

#include <errno.h>
#include <event2/event.h>
#include <fcntl.h>
#include <microhttpd.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "address.h"
#include "base/units.h"
#include "clock.h"
#include "http/access.h"
#include "http/routes.h"
#include "http/connections.h"
#include "log.h"
#include "store/store.h"
#include "text/words.h"

enum {
    MAX_CONNECTIONS = 200,
    SPARE_CONNECTIONS = 20, /* These are accepted beyond the maximum, only to be answered 503. */
    IDLE_SECONDS = 30,
    MAX_BODY_BYTES = 1 << 20,    /* For any body that is not an upload. */
    RESPONSE_BLOCK_SIZE = 32768, /* How many bytes of an answer libmicrohttpd asks for at once. */
};

struct server {
    struct http_parts parts;
    struct MHD_Daemon *mhd;
    struct event *ready; /* Watches libmicrohttpd's epoll descriptor. */
    struct event *timer;
    struct connections connections;
    size_t open_audits;
    char *own_token; /* See access_own_token. NULL until a config has no tokens. */

    /* The PEM texts that the server started with, or NULL without TLS. */
    char *certificate;
    char *key;
};

/* The server's side of one request. */
struct exchange {
    struct call call; /* Must be first: resume() casts it to the exchange. */
    struct server *server;
    struct MHD_Connection *connection;
    const struct route *route; /* NULL if the request was refused. The call then holds the error. */
    bool handled;              /* The handler has been called. */
    bool sync_requested;       /* The request has had its one wait for the store, or is in it. */
    bool suspended;            /* The connection is suspended for a deferred answer. */
    int64_t received;          /* How many bytes of the body have come. */
    size_t sent;               /* How many bytes of call.answer have been passed on. */
};

/* Lets libmicrohttpd do its work. The timer runs at least once a second while it has any. */
static void on_event(evutil_socket_t fd, short what, void *opaque)
{
    struct server *server = opaque;
    MHD_UNSIGNED_LONG_LONG timeout;

    (void)fd, (void)what;
    MHD_run(server->mhd);
    connections_sweep(&server->connections, server->connections.all.n >= MAX_CONNECTIONS);
    if (MHD_get_timeout(server->mhd, &timeout) == MHD_YES)
        clock_arm(server->timer, MIN((int64_t)timeout, SECOND));
}

static void resume_connection(struct exchange *exchange)
{
    MHD_resume_connection(exchange->connection);
    event_active(exchange->server->timer, EV_TIMEOUT, 0);
}

static void on_synced(void *context, bool written)
{
    struct exchange *exchange = context;

    exchange->call.stored = written;
    resume_connection(exchange);
}

static enum MHD_Result wait_for_store(struct exchange *exchange)
{
    struct store *store = exchange->call.parts->store;

    exchange->sync_requested = true;
    MHD_suspend_connection(exchange->connection);
    if (exchange->route->sync == SYNC_PARAMETERS_BEFORE)
        store_sync_parameters(store, on_synced, exchange);
    else
        store_sync(store, on_synced, exchange);
    return MHD_YES;
}

/* A handler may call this before it returns, and then the connection was never suspended. */
static void resume(struct call *call)
{
    struct exchange *exchange = (struct exchange *)call;

    call->deferred = false;
    if (exchange->suspended)
        resume_connection(exchange);
}

static void produce(struct call *call)
{
    if (!call->producer(call, &call->answer))
        call->producer = NULL;
}

static ssize_t read_answer(void *opaque, uint64_t position, char *out, size_t capacity)
{
    struct exchange *exchange = opaque;
    struct call *call = &exchange->call;

    (void)position;
    while (exchange->sent == call->answer.length) {
        if (!call->producer)
            return MHD_CONTENT_READER_END_OF_STREAM;
        buf_clear(&call->answer);
        exchange->sent = 0;
        produce(call);
    }

    size_t n = MIN(capacity, call->answer.length - exchange->sent);

    memcpy(out, call->answer.data + exchange->sent, n);
    exchange->sent += n;
    return (ssize_t)n;
}

static struct MHD_Response *create_response(struct exchange *exchange)
{
    struct call *call = &exchange->call;
    struct stat status;

    if (!call->file) {
        uint64_t size = call->producer ? MHD_SIZE_UNKNOWN : call->answer.length;

        return MHD_create_response_from_callback(size, RESPONSE_BLOCK_SIZE, read_answer, exchange,
                                                 NULL);
    }
    /* libmicrohttpd closes the descriptor that it is given, so it gets a duplicate. */
    fstat(fileno(call->file), &status);
    return MHD_create_response_from_fd_at_offset64((uint64_t)(status.st_size - call->file_start),
                                                   fcntl(fileno(call->file), F_DUPFD_CLOEXEC, 0),
                                                   (uint64_t)call->file_start);
}

static enum MHD_Result respond(struct exchange *exchange)
{
    struct call *call = &exchange->call;
    struct MHD_Response *response = create_response(exchange);

    if (!response)
        return MHD_NO;
    MHD_add_response_header(response, "Content-Type", call->content_type);
    MHD_add_response_header(response, "Cache-Control", "no-store");
    MHD_add_response_header(response, "X-Content-Type-Options", "nosniff");
    MHD_add_response_header(response, "Content-Security-Policy",
                            "default-src 'none'; script-src 'self'; style-src 'self'; img-src "
                            "'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; "
                            "frame-ancestors 'none'; require-trusted-types-for 'script'");
    MHD_add_response_header(response, "Referrer-Policy", "no-referrer");
    if (exchange->server->connections.all.n > MAX_CONNECTIONS)
        MHD_add_response_header(response, "Connection", "close");
    if (call->status == MHD_HTTP_UNAUTHORIZED)
        MHD_add_response_header(response, "WWW-Authenticate", "Bearer");

    enum MHD_Result result = MHD_queue_response(exchange->connection, call->status, response);

    MHD_destroy_response(response);
    return result;
}

static enum MHD_Result add_argument(void *opaque, enum MHD_ValueKind kind, const char *name,
                                    const char *value)
{
    struct call *call = opaque;

    (void)kind;
    if (*name)
        VEC_PUSH(call->arguments, (struct argument){ name, value ? value : "" });
    return MHD_YES;
}

static const char *header(const struct exchange *exchange, const char *name)
{
    return MHD_lookup_connection_value(exchange->connection, MHD_HEADER_KIND, name);
}

static bool takes_upload(const struct route *route)
{
    return route->sync == SYNC_AFTER_UPLOAD;
}

static bool syncs_before_handler(const struct route *route, const struct call *call)
{
    if (route->sync == SYNC_BEFORE_IF_ARGUMENTS)
        return call->arguments.n > 0;
    return route->sync == SYNC_BEFORE || route->sync == SYNC_PARAMETERS_BEFORE;
}

static bool syncs_after_handler(const struct route *route)
{
    return route->sync == SYNC_AFTER || route->sync == SYNC_AFTER_UPLOAD;
}

/* Answers 413 and returns false if the body is too large for the route. */
static bool check_size(struct call *call, const struct route *route, unsigned long long bytes)
{
    long long max_upload = call_config(call)->http.max_import_bytes;

    if (!takes_upload(route) && bytes > MAX_BODY_BYTES)
        return call_fail(call, 413, "the body is larger than %d bytes; send less", MAX_BODY_BYTES);
    if (takes_upload(route) && bytes > (unsigned long long)max_upload)
        return call_fail(call, 413,
                         "the file is larger than %lld MB; split it, or raise http.max_import_mb",
                         max_upload / 1000000);
    return true;
}

/* Opens a file for an upload, or returns NULL. The file is beside the database, where there is disk
 * space. It is unlinked at once, so that nothing is left behind. */
static FILE *open_spool(struct call *call)
{
    char *path = arena_printf(&call->arena, "%s-XXXXXX",
                              store_scratch_path(call->parts->store, &call->arena));
    int fd = mkostemp(path, O_CLOEXEC);

    if (fd < 0)
        return NULL;
    unlink(path);
    return fdopen(fd, "w+b");
}

/* Decides from the headers alone whether the request will be handled. Returns its route, or NULL
 * with the error in the call. Access is checked even for an unknown path, so that a client without
 * a token gets no hints about the routes. */
static const struct route *admit(struct exchange *exchange, const char *method, const char *path)
{
    struct call *call = &exchange->call;
    const struct route *route = routes_find(call, method, path);
    struct access_headers headers = { .authorization = header(exchange, "Authorization"),
                                      .host = header(exchange, "Host"),
                                      .origin = header(exchange, "Origin") };
    const char *length = header(exchange, "Content-Length");

    MHD_get_connection_values(exchange->connection, MHD_GET_ARGUMENT_KIND, add_argument, call);
    if (!access_check(call, route ? route->role : ROLE_READ, headers,
                      exchange->server->own_token) ||
        !route || !routes_check_arguments(call, route))
        return NULL;
    if (length && !check_size(call, route, strtoull(length, NULL, 10)))
        return NULL;
    if (exchange->server->connections.all.n > MAX_CONNECTIONS) {
        call_fail(call, 503, "more than %d connections are open; close some, and try again",
                  MAX_CONNECTIONS);
        return NULL;
    }
    if (takes_upload(route)) {
        call->spool = open_spool(call);
        /* An upload may take long, so the timeout for a whole request does not apply. */
        connections_set_waiting(exchange->connection, false);
    }
    return route;
}

/* Takes a request that has been read in full to its next wait, or to its response. */
static enum MHD_Result proceed(struct exchange *exchange)
{
    const struct route *route = exchange->route;
    struct call *call = &exchange->call;

    connections_set_waiting(exchange->connection, false);
    if (!route)
        return respond(exchange);
    if (!exchange->sync_requested) {
        call->now = clock_now();
        if (syncs_before_handler(route, call))
            return wait_for_store(exchange);
    }
    if (!exchange->handled) {
        route->handle(call);
        exchange->handled = true;
    }
    exchange->suspended = call->deferred;
    if (call->deferred) {
        MHD_suspend_connection(exchange->connection);
        return MHD_YES;
    }
    if (!syncs_after_handler(route) || call->status != MHD_HTTP_OK)
        return respond(exchange);
    if (!exchange->sync_requested) {
        /* Produce the whole answer now, so that it shows nothing newer than what is written. */
        while (call->producer)
            produce(call);
        return wait_for_store(exchange);
    }
    if (!call->stored && route->role == ROLE_ADMIN)
        call_fail(call, 503,
                  "the change is in force, but the store cannot be written, so a restart would "
                  "lose it; see the status");
    return respond(exchange);
}

static struct exchange *new_exchange(struct server *server, struct MHD_Connection *connection)
{
    struct exchange *exchange = xcalloc(1, sizeof *exchange);

    exchange->call = (struct call){ .parts = &server->parts,
                                    .open_audits = &server->open_audits,
                                    .status = MHD_HTTP_OK,
                                    .content_type = "application/json",
                                    .resume = resume };
    exchange->server = server;
    exchange->connection = connection;
    return exchange;
}

static enum MHD_Result take_headers(struct exchange *exchange, const char *method, const char *path)
{
    exchange->route = admit(exchange, method, path);

    /* A refusal normally waits until the body has been read. It is sent at once if the body is too
     * large, or if the client waits for "100 Continue". */
    if (!exchange->route && (header(exchange, "Expect") || exchange->call.status == 413))
        return respond(exchange);
    return MHD_YES;
}

/* The body of a refused request is discarded. So is an upload whose spool file could not be opened,
 * and its handler reports that. */
static void take_body(struct exchange *exchange, const char *data, size_t length)
{
    struct call *call = &exchange->call;

    exchange->received += (int64_t)length;
    if (!exchange->route)
        return;
    if (!check_size(call, exchange->route, (unsigned long long)exchange->received))
        exchange->route = NULL;
    else if (!takes_upload(exchange->route))
        buf_add(&call->body, data, length);
    else if (call->spool)
        fwrite(data, 1, length, call->spool);
}

static enum MHD_Result on_request(void *server, struct MHD_Connection *connection, const char *path,
                                  const char *method, const char *version, const char *data,
                                  size_t *length, void **state)
{
    struct exchange *exchange = *state;

    (void)version;
    if (!exchange) {
        exchange = new_exchange(server, connection);
        *state = exchange;
        return take_headers(exchange, method, path);
    }
    if (*length == 0)
        return proceed(exchange);
    take_body(exchange, data, *length);
    *length = 0;
    return MHD_YES;
}

static void on_completed(void *opaque, struct MHD_Connection *connection, void **state,
                         enum MHD_RequestTerminationCode code)
{
    struct exchange *exchange = *state;

    (void)opaque, (void)code;
    connections_set_waiting(connection, true);
    if (!exchange)
        return;
    VEC_FREE(exchange->call.arguments);
    if (exchange->call.spool)
        fclose(exchange->call.spool);
    if (exchange->call.file)
        fclose(exchange->call.file);
    buf_free(&exchange->call.body);
    buf_free(&exchange->call.answer);
    arena_free(&exchange->call.arena);
    free(exchange);
    *state = NULL;
}

static int open_listener(struct endpoint endpoint, bool tls, struct diag *err)
{
    union address address;
    int yes = 1;

    address_from_endpoint(endpoint, &address);

    int fd = socket(address.any.sa_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);

    if (fd >= 0 && setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes) == 0 &&
        bind(fd, &address.any, address_length(&address)) == 0 && listen(fd, SOMAXCONN) == 0) {
        log_info("listening on %s://%s", tls ? "https" : "http", address_format(&address).text);
        return fd;
    }
    diag_fail(err, NOWHERE,
              "cannot listen on %s: %s; stop what uses that port, or change http.listen",
              address_format(&address).text, strerror(errno));
    if (fd >= 0)
        close(fd);
    return -1;
}

int server_prepare(struct server *server, const struct config *config, struct diag *err)
{
    if (server->mhd && !(words_equal(server->key, config->http.key) &&
                         words_equal(server->certificate, config->http.certificate)))
        log_warning("the new TLS certificate will be used only after a restart");
    if (!config->http.tokens.n && !server->own_token)
        server->own_token = access_own_token(config->database, err);
    return diag_status(err);
}

struct server *server_start(struct event_base *base, const struct http_parts *parts,
                            struct diag *err)
{
    const struct config *config = fleet_config(parts->fleet);
    const struct http_config *http = &config->http;
    struct server *server = xcalloc(1, sizeof *server);
    int fd = -1;

    if (server_prepare(server, config, err) == 0)
        fd = open_listener(http->listen, http->key != NULL, err);
    server->parts = *parts;
    server->certificate = xstrdup(http->certificate);
    server->key = xstrdup(http->key);

    /* Without a key, this list of options ends at its first item. */
    struct MHD_OptionItem tls[] = {
        { http->key ? MHD_OPTION_HTTPS_MEM_KEY : MHD_OPTION_END, 0, server->key },
        { MHD_OPTION_HTTPS_MEM_CERT, 0, server->certificate },
        { MHD_OPTION_HTTPS_PRIORITIES, 0, "NORMAL:-VERS-TLS1.0:-VERS-TLS1.1" },
        { MHD_OPTION_END, 0, NULL }
    };

    if (fd >= 0)
        server->mhd = MHD_start_daemon(
            MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME | (http->key ? MHD_USE_TLS : 0), 0, NULL, NULL,
            on_request, server, MHD_OPTION_LISTEN_SOCKET, fd, MHD_OPTION_NOTIFY_COMPLETED,
            on_completed, NULL, MHD_OPTION_NOTIFY_CONNECTION, connections_on_change,
            &server->connections, MHD_OPTION_CONNECTION_LIMIT,
            (unsigned)(MAX_CONNECTIONS + SPARE_CONNECTIONS), MHD_OPTION_CONNECTION_TIMEOUT,
            (unsigned)IDLE_SECONDS, MHD_OPTION_ARRAY, tls, MHD_OPTION_END);
    if (!server->mhd) {
        diag_fail(
            err, NOWHERE, "cannot start the HTTP server; %s",
            http->key
                ? "check that the files of http.tls are PEM, belong together and have no password"
                : "raise the limit on open files");
        server_stop(server);
        return NULL;
    }
    server->timer = evtimer_new(base, on_event, server);
    server->ready =
        event_new(base, MHD_get_daemon_info(server->mhd, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd,
                  EV_READ | EV_PERSIST, on_event, server);
    event_add(server->ready, NULL);
    return server;
}

void server_stop(struct server *server)
{
    if (!server)
        return;
    if (server->mhd) {
        event_free(server->ready);
        event_free(server->timer);
        MHD_stop_daemon(server->mhd);
    }
    VEC_FREE(server->connections.all);
    free(server->certificate);
    free(server->key);
    free(server->own_token);
    free(server);
}
