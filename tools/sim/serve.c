#include "sim/serve.h"

#include <errno.h>
#include <event2/event.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "address.h"
#include "base/units.h"
#include "clock.h"
#include "sim/respond.h"
#include "text/json.h"
#include "text/timestamp.h"

static const char config_head[] =
    "# Written by lifetime-sim. Every device and every figure here is simulated.\n"
    "database: lifetimed.db\n"
    "poll: {state_interval: 2s, current_interval: 4s}\n"
    "models:\n"
    "  sim-amplifier: {fit: 10000, af_sleep: 0.5, chi: 2, sleeps: true, power_on: 18,\n"
    "                  price: 10000, crew: 2, repair_time: 6,\n"
    "                  laser: {bol: 550, threshold: 660, max: 670}}\n";

struct port {
    const struct world *world;
    const struct site *site;
    int64_t started; /* The start of the simulation, on the monotonic clock. */
    struct event *readable;
};

static void on_request(evutil_socket_t fd, short what, void *opaque)
{
    const struct port *port = opaque;
    unsigned char request[4096];
    union address from;
    socklen_t from_length = sizeof from;
    ssize_t length = recvfrom(fd, request, sizeof request, MSG_DONTWAIT, &from.any, &from_length);
    struct buf answer = { 0 };

    (void)what;
    if (length > 0)
        respond(port->world, port->site, (double)(clock_monotonic() - port->started) / SECOND,
                request, (size_t)length, &answer);
    if (answer.length)
        sendto(fd, answer.data, answer.length, MSG_DONTWAIT, &from.any, from_length);
    buf_free(&answer);
}

/* Binds a socket for the site and stores its port. Returns the descriptor, or -1 with an error. */
static int open_port(struct site *site, unsigned number, struct diag *err)
{
    union address address;
    socklen_t length = sizeof address;
    int fd = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);

    address_from_endpoint((struct endpoint){ "127.0.0.1", (uint16_t)number }, &address);
    if (fd >= 0 && bind(fd, &address.any, address_length(&address)) == 0 &&
        getsockname(fd, &address.any, &length) == 0) {
        site->port = address_port(&address);
        return fd;
    }
    diag_fail(err, NOWHERE, "cannot serve %s on port %u: %s; try --port 0, or fewer agents",
              site->name, number, strerror(errno));
    if (fd >= 0)
        close(fd);
    return -1;
}

/* Writes `before` as it is, and then `text` as a quoted string. JSON's quoting is valid YAML. */
static void write_text(FILE *file, const char *before, const char *text)
{
    struct buf quoted = { 0 };

    json_append_to(&quoted, json_of_text(text));
    fprintf(file, "%s%s", before, quoted.data);
    buf_free(&quoted);
}

static void write_agent(FILE *file, const struct site *site)
{
    write_text(file, "  - {name: ", site->name);
    fprintf(file, ", address: \"127.0.0.1:%u\", labels: {data: simulated", site->port);
    if (site->link)
        write_text(file, ", link: ", site->link);
    fputs("}", file);
    if (site->amplifier)
        fprintf(file, ",\n     model: sim-amplifier, installed: %s",
                timestamp_date(clock_now() - (int64_t)(site->amplifier->age * HOUR)).text);
    if (!isnan(site->latitude))
        fprintf(file, ", latitude: %.4f, longitude: %.4f", site->latitude, site->longitude);
    fputs("}\n", file);
}

static int write_config(const struct world *world, const char *path, struct diag *err)
{
    FILE *file = fopen(path, "we");

    if (file) {
        fputs(config_head, file);
        if (world->depots.n)
            fputs("plan:\n  depots:\n", file);
        VEC_EACH (depot, world->depots) {
            write_text(file, "    - {name: ", depot->name);
            fprintf(file, ", latitude: %.4f, longitude: %.4f}\n", depot->latitude,
                    depot->longitude);
        }
        fputs("agents:\n", file);
        VEC_EACH (site, world->sites)
            write_agent(file, site);
    }
    if (!file || fclose(file) != 0)
        return diag_fail(err, (struct place){ path, 0 },
                         "cannot be written: %s; choose another place", strerror(errno));
    return 0;
}

static void on_stop(evutil_socket_t signal_number, short what, void *base)
{
    (void)signal_number;
    (void)what;
    event_base_loopbreak(base);
}

int serve(struct world *world, unsigned first_port, const char *config_path, struct diag *err)
{
    struct event_base *base = event_base_new();
    struct event *signals[] = { evsignal_new(base, SIGINT, on_stop, base),
                                evsignal_new(base, SIGTERM, on_stop, base) };
    struct port *ports = ARENA_NEW(&world->arena, struct port, world->sites.n);
    unsigned n = 0;

    clock_start(NEVER);
    for (size_t i = 0; i < COUNT(signals); i++)
        event_add(signals[i], NULL);
    for (; n < world->sites.n; n++) {
        struct site *site = &world->sites.at[n];
        int fd = open_port(site, first_port ? first_port + n : 0, err);

        if (fd < 0)
            break;
        ports[n] = (struct port){ .world = world, .site = site, .started = clock_monotonic() };
        ports[n].readable = event_new(base, fd, EV_READ | EV_PERSIST, on_request, &ports[n]);
        event_add(ports[n].readable, NULL);
    }
    if (!diag_failed(err) && (!config_path || write_config(world, config_path, err) == 0)) {
        for (size_t i = 0; !config_path && i < n; i++)
            printf("%-10s 127.0.0.1:%u\n", ports[i].site->name, ports[i].site->port);
        printf("Serving %u simulated agents on 127.0.0.1, with the community \"public\".\n", n);
        fflush(stdout);
        event_base_dispatch(base);
    }
    while (n--) {
        int fd = event_get_fd(ports[n].readable);

        event_free(ports[n].readable);
        close(fd);
    }
    for (size_t i = 0; i < COUNT(signals); i++)
        event_free(signals[i]);
    event_base_free(base);
    return diag_status(err);
}
