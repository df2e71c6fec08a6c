#include "http/visitors.h"

#include "base/units.h"
#include "clock.h"

#define PATIENCE (30 * SECOND)
#define PATIENCE_IN_A_CROWD (2 * SECOND)

struct visitor {
    int fd;
    int64_t waiting_since; /* monotonic, or FOREVER */
};

void visitors_note(void *opaque, struct MHD_Connection *connection, void **own,
                   enum MHD_ConnectionNotificationCode code)
{
    struct visitors *visitors = opaque;

    if (code == MHD_CONNECTION_NOTIFY_STARTED) {
        struct visitor *visitor = *own = xcalloc(1, sizeof *visitor);

        *visitor = (struct visitor){
            MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd,
            clock_monotonic()
        };
        VEC_PUSH(visitors->all, visitor);
        return;
    }
    for (size_t i = visitors->all.n; i-- > 0;)
        if (visitors->all.at[i] == *own)
            visitors->all.at[i] = visitors->all.at[--visitors->all.n];
    free(*own);
}

void visitors_await(struct MHD_Connection *connection, bool waiting)
{
    struct visitor *visitor =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;

    visitor->waiting_since = waiting ? clock_monotonic() : FOREVER;
}

void visitors_sweep(struct visitors *visitors, bool crowded)
{
    int64_t limit = clock_monotonic() - (crowded ? PATIENCE_IN_A_CROWD : PATIENCE);

    VEC_EACH (visitor, visitors->all)
        if ((*visitor)->waiting_since < limit)
            shutdown((*visitor)->fd, SHUT_RDWR);
}
