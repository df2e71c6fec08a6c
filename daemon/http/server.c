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
    MOST_CONNECTIONS = 200,
    SPARE_CONNECTIONS = 20 /* on which to say so */,
    IDLE_SECONDS = 30,
    LARGEST_BODY = 1 << 20,
    BLOCK = 32768
};

struct server {
    struct http_parts parts;
    struct MHD_Daemon *mhd;
    struct event *ready, *timer;
    struct connections connections;
    size_t open_audits;
    char *own_token;
    char *certificate, *key; /* those that it started with */
};

struct exchange {
    struct call call;
    struct server *server;
    struct MHD_Connection *connection;
    const struct route *route; /* NULL once the answer is an error */
    bool handled, waited, suspended;
    int64_t received; /* bytes of the body */
    size_t sent;      /* of the call's answer */
};

static void run(evutil_socket_t fd, short what, void *opaque)
{
    struct server *server = opaque;
    MHD_UNSIGNED_LONG_LONG timeout;

    (void)fd, (void)what;
    MHD_run(server->mhd);
    connections_sweep(&server->connections, server->connections.all.n >= MOST_CONNECTIONS);
    if (MHD_get_timeout(server->mhd, &timeout) == MHD_YES)
        clock_arm(server->timer, MIN((int64_t)timeout, SECOND));
}

static void on_synced(void *context, bool written)
{
    struct exchange *exchange = context;

    exchange->call.stored = written;
    MHD_resume_connection(exchange->connection);
    event_active(exchange->server->timer, EV_TIMEOUT, 0);
}

static enum MHD_Result wait_for_store(struct exchange *exchange)
{
    struct store *store = exchange->call.parts->store;

    exchange->waited = true;
    MHD_suspend_connection(exchange->connection);
    if (exchange->route->waiting == WAIT_SETTLED)
        store_sync_parameters(store, on_synced, exchange);
    else
        store_sync(store, on_synced, exchange);
    return MHD_YES;
}

static void resume(struct call *call)
{
    struct exchange *exchange = (struct exchange *)call;

    call->deferred = false;
    if (exchange->suspended)
        on_synced(exchange, call->stored);
}

static void produce(struct call *call)
{
    if (!call->producer(call, &call->answer))
        call->producer = NULL;
}

static ssize_t read_answer(void *opaque, uint64_t position, char *out, size_t room)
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

    size_t n = MIN(room, call->answer.length - exchange->sent);

    memcpy(out, call->answer.data + exchange->sent, n);
    exchange->sent += n;
    return (ssize_t)n;
}

static struct MHD_Response *response_of(struct exchange *exchange)
{
    struct call *call = &exchange->call;
    struct stat status;

    if (!call->file)
        return MHD_create_response_from_callback(call->producer ? MHD_SIZE_UNKNOWN
                                                                : call->answer.length,
                                                 BLOCK, read_answer, exchange, NULL);
    fstat(fileno(call->file), &status);
    return MHD_create_response_from_fd_at_offset64((uint64_t)(status.st_size - call->file_start),
                                                   fcntl(fileno(call->file), F_DUPFD_CLOEXEC, 0),
                                                   (uint64_t)call->file_start);
}

static enum MHD_Result respond(struct exchange *exchange)
{
    struct call *call = &exchange->call;
    struct MHD_Response *response = response_of(exchange);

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
    if (exchange->server->connections.all.n > MOST_CONNECTIONS)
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

/* Answers 413 and returns false if the route takes no body so large. */
static bool check_size(struct call *call, const struct route *route, unsigned long long bytes)
{
    long long most = call_config(call)->http.max_import_bytes;

    if (route->waiting != WAIT_UPLOAD)
        return bytes <= LARGEST_BODY ||
               call_fail(call, 413, "the body is larger than %d bytes; send less", LARGEST_BODY);
    return bytes <= (unsigned long long)most ||
           call_fail(call, 413,
                     "the file is larger than %lld MB; split it, or raise http.max_import_mb",
                     most / 1000000);
}

/* Beside the database, where there is room; and nameless, so that nothing is left behind. */
static FILE *open_spool(struct call *call)
{
    char *path = arena_printf(&call->arena, "%s.import-XXXXXX", call_config(call)->database);
    int fd = mkostemp(path, O_CLOEXEC);

    if (fd < 0)
        return NULL;
    unlink(path);
    return fdopen(fd, "w+b");
}

/* Settles from the headers alone whether the request will be handled. */
static const struct route *admit(struct exchange *exchange, const char *method, const char *path)
{
    struct call *call = &exchange->call;
    const struct route *route = routes_find(call, method, path);
    struct credentials_shown shown = { header(exchange, "Authorization"), header(exchange, "Host"),
                                       header(exchange, "Origin") };
    const char *length = header(exchange, "Content-Length");

    MHD_get_connection_values(exchange->connection, MHD_GET_ARGUMENT_KIND, add_argument, call);
    if (!access_check(call, route ? route->role : ROLE_READ, shown, exchange->server->own_token) ||
        !route || !routes_check_arguments(call, route))
        return NULL;
    if (length && !check_size(call, route, strtoull(length, NULL, 10)))
        return NULL;
    if (exchange->server->connections.all.n > MOST_CONNECTIONS) {
        call_fail(call, 503, "more than %d connections are open; close some, and try again",
                  MOST_CONNECTIONS);
        return NULL;
    }
    if (route->waiting == WAIT_UPLOAD) {
        call->spool = open_spool(call);
        connections_await(exchange->connection, false);
    }
    return route;
}

static enum MHD_Result proceed(struct exchange *exchange)
{
    const struct route *route = exchange->route;
    struct call *call = &exchange->call;

    connections_await(exchange->connection, false);
    if (!route)
        return respond(exchange);
    if (!exchange->waited)
        call->now = clock_now();
    if (!exchange->waited && (route->waiting == WAIT_BEFORE || route->waiting == WAIT_SETTLED ||
                              (route->waiting == WAIT_IF_ASKED && call->arguments.n)))
        return wait_for_store(exchange);
    if (!exchange->handled)
        route->handle(call);
    exchange->handled = true;
    exchange->suspended = call->deferred;
    if (call->deferred) {
        MHD_suspend_connection(exchange->connection);
        return MHD_YES;
    }
    if (route->waiting < WAIT_UPLOAD || call->status != MHD_HTTP_OK)
        return respond(exchange);
    if (!exchange->waited) {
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

static enum MHD_Result on_request(void *opaque, struct MHD_Connection *connection, const char *path,
                                  const char *method, const char *version, const char *data,
                                  size_t *length, void **state)
{
    struct exchange *exchange = *state;

    (void)version;
    if (!exchange) {
        struct server *server = opaque;

        *state = exchange = xcalloc(1, sizeof *exchange);
        exchange->call = (struct call){ .parts = &server->parts,
                                        .open_audits = &server->open_audits,
                                        .status = MHD_HTTP_OK,
                                        .content_type = "application/json",
                                        .resume = resume };
        exchange->server = server;
        exchange->connection = connection;
        exchange->route = admit(exchange, method, path);
        /* A client that is about to send a lot, or waits to be asked for it, is refused at once. */
        return !exchange->route && (header(exchange, "Expect") || exchange->call.status == 413)
                   ? respond(exchange)
                   : MHD_YES;
    }
    if (!*length)
        return proceed(exchange);
    exchange->received += (int64_t)*length;
    if (exchange->route &&
        !check_size(&exchange->call, exchange->route, (unsigned long long)exchange->received))
        exchange->route = NULL;
    if (exchange->route && exchange->call.spool)
        fwrite(data, 1, *length, exchange->call.spool);
    else if (exchange->route && exchange->route->waiting != WAIT_UPLOAD)
        buf_add(&exchange->call.body, data, *length);
    *length = 0;
    return MHD_YES;
}

static void on_completed(void *opaque, struct MHD_Connection *connection, void **state,
                         enum MHD_RequestTerminationCode code)
{
    struct exchange *exchange = *state;

    (void)opaque, (void)code;
    connections_await(connection, true);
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
    int fd =
        server_prepare(server, config, err) < 0 ? -1 : open_listener(http->listen, http->key, err);

    server->parts = *parts;
    server->certificate = xstrdup(http->certificate);
    server->key = xstrdup(http->key);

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
            on_completed, NULL, MHD_OPTION_NOTIFY_CONNECTION, connections_note,
            &server->connections, MHD_OPTION_CONNECTION_LIMIT,
            (unsigned)(MOST_CONNECTIONS + SPARE_CONNECTIONS), MHD_OPTION_CONNECTION_TIMEOUT,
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
    server->timer = evtimer_new(base, run, server);
    server->ready =
        event_new(base, MHD_get_daemon_info(server->mhd, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd,
                  EV_READ | EV_PERSIST, run, server);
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
