#include "http/connections.h"

#include "base/units.h"
#include "clock.h"

#define PATIENCE (30 * SECOND)
#define PATIENCE_IN_A_CROWD (2 * SECOND)

struct connection_state {
    int fd;
    int64_t waiting_since; /* monotonic, or FOREVER */
};

void connections_note(void *opaque, struct MHD_Connection *connection, void **own,
                      enum MHD_ConnectionNotificationCode code)
{
    struct connections *connections = opaque;

    if (code == MHD_CONNECTION_NOTIFY_STARTED) {
        struct connection_state *state = *own = xcalloc(1, sizeof *state);

        *state = (struct connection_state){
            MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd,
            clock_monotonic()
        };
        VEC_PUSH(connections->all, state);
        return;
    }
    for (size_t i = connections->all.n; i-- > 0;)
        if (connections->all.at[i] == *own)
            connections->all.at[i] = connections->all.at[--connections->all.n];
    free(*own);
}

void connections_await(struct MHD_Connection *connection, bool waiting)
{
    struct connection_state *state =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;

    state->waiting_since = waiting ? clock_monotonic() : FOREVER;
}

void connections_sweep(struct connections *connections, bool crowded)
{
    int64_t limit = clock_monotonic() - (crowded ? PATIENCE_IN_A_CROWD : PATIENCE);

    VEC_EACH (state, connections->all)
        if ((*state)->waiting_since < limit)
            shutdown((*state)->fd, SHUT_RDWR);
}
