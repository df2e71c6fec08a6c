/* server.h: the HTTP server. It runs libmicrohttpd on the event loop's thread. */
#ifndef SERVER_H
#define SERVER_H
#include "config/config.h"
#include "http/parts.h"

struct event_base;
struct server;

/* Starts to listen. The list of parts is copied. Returns NULL on an error. */
struct server *server_start(struct event_base *base, const struct http_parts *parts,
                            struct diag *err);

/* Readies the server for a config that is about to take over. Returns 0, or -1 if it cannot. */
int server_prepare(struct server *server, const struct config *config, struct diag *err);

/* Frees the server. Close the store first, so that no request still waits for it. Accepts NULL. */
void server_stop(struct server *server);

#endif
