#include "http/connections.h"

#include "base/units.h"
#include "clock.h"

#define REQUEST_TIMEOUT (30 * SECOND)
#define REQUEST_TIMEOUT_WHEN_FULL (2 * SECOND)

struct connection_state {
    int fd;
    int64_t waiting_since; /* Monotonic. It is FOREVER while the server is not waiting. */
};

void connections_on_change(void *opaque, struct MHD_Connection *connection, void **socket_context,
                           enum MHD_ConnectionNotificationCode code)
{
    struct connections *connections = opaque;

    if (code == MHD_CONNECTION_NOTIFY_STARTED) {
        struct connection_state *state = xcalloc(1, sizeof *state);

        state->fd =
            MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
        state->waiting_since = clock_monotonic();
        *socket_context = state;
        VEC_PUSH(connections->all, state);
        return;
    }
    for (size_t i = connections->all.n; i-- > 0;)
        if (connections->all.at[i] == *socket_context)
            connections->all.at[i] = connections->all.at[--connections->all.n];
    free(*socket_context);
}

void connections_set_waiting(struct MHD_Connection *connection, bool waiting)
{
    struct connection_state *state =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;

    state->waiting_since = waiting ? clock_monotonic() : FOREVER;
}

void connections_sweep(struct connections *connections, bool full)
{
    int64_t limit = clock_monotonic() - (full ? REQUEST_TIMEOUT_WHEN_FULL : REQUEST_TIMEOUT);

    VEC_EACH (state, connections->all)
        if ((*state)->waiting_since < limit)
            shutdown((*state)->fd, SHUT_RDWR);
}
