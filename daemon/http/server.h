/* server.h: HTTP, served from the loop. */
#ifndef SERVER_H
#define SERVER_H
#include "daemon.h"

struct server *server_start(struct daemon *daemon, struct diag *err);

/* Readies the server for a config that is about to take over. Returns 0, or -1 if it cannot. */
int server_prepare(struct server *server, const struct config *config, struct diag *err);

/* Call after the store is closed, so that no request is still waiting for it. */
void server_stop(struct server *server);

#endif
