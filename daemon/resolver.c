#include "resolver.h"

#include <event2/dns.h>
#include <event2/event.h>
#include <stdio.h>
#include <string.h>

#include "base/vec.h"

struct resolver {
    struct event_base *base;
    union address name_server;
    struct evdns_base *dns; /* created by the first look-up */
    size_t pending;         /* look-ups that libevent has yet to answer */
    bool free_requested;
};

struct lookup {
    struct resolver *resolver;
    struct evdns_getaddrinfo_request *request; /* NULL once answered */
    unsigned choice;
    union address address;
    const char *error;
    lookup_done *done; /* NULL once cancelled */
    void *context;
};

struct resolver *resolver_new(struct event_base *base, struct endpoint name_server)
{
    struct resolver *resolver = xcalloc(1, sizeof *resolver);

    resolver->base = base;
    if (name_server.host)
        address_from_endpoint(name_server, &resolver->name_server);
    return resolver;
}

/* libevent calls back even for a cancelled look-up. If any is pending, the last callback frees the
 * resolver instead. */
void resolver_free(struct resolver *resolver)
{
    if (!resolver)
        return;
    resolver->free_requested = true;
    if (resolver->pending)
        return;
    if (resolver->dns)
        evdns_base_free(resolver->dns, 0);
    free(resolver);
}

static void deliver(evutil_socket_t fd, short what, void *opaque)
{
    struct lookup *lookup = opaque;
    struct resolver *resolver = lookup->resolver;

    (void)fd;
    (void)what;
    if (lookup->done)
        lookup->done(lookup->context, lookup->error ? NULL : &lookup->address, lookup->error);
    free(lookup);
    resolver->pending--;
    if (resolver->free_requested)
        resolver_free(resolver);
}

static void on_answer(int status, struct evutil_addrinfo *found, void *opaque)
{
    static const int families[] = { AF_INET, AF_INET6 };
    struct lookup *lookup = opaque;
    VEC(const struct evutil_addrinfo *) choices = { 0 };

    for (size_t i = 0; i < COUNT(families); i++)
        for (const struct evutil_addrinfo *entry = found; entry; entry = entry->ai_next)
            if (entry->ai_family == families[i])
                VEC_PUSH(choices, entry);
    if (choices.n) {
        const struct evutil_addrinfo *chosen = choices.at[lookup->choice % choices.n];

        memcpy(&lookup->address, chosen->ai_addr, MIN(chosen->ai_addrlen, sizeof lookup->address));
    } else {
        lookup->error = evutil_gai_strerror(status);
    }
    VEC_FREE(choices);
    if (found)
        evutil_freeaddrinfo(found);
    lookup->request = NULL;
    /* libevent may answer from within resolver_start, so defer the caller's callback. */
    event_base_once(lookup->resolver->base, -1, EV_TIMEOUT, deliver, lookup, NULL);
}

static void ignore_log(int is_warning, const char *message)
{
    (void)is_warning;
    (void)message;
}

static void open_dns(struct resolver *resolver)
{
    const union address *server = &resolver->name_server;

    evdns_set_log_fn(ignore_log);
    resolver->dns = evdns_base_new(resolver->base, EVDNS_BASE_DISABLE_WHEN_INACTIVE);
    if (server->any.sa_family) {
        evdns_base_nameserver_sockaddr_add(resolver->dns, &server->any, address_length(server), 0);
        evdns_base_load_hosts(resolver->dns, "/etc/hosts");
    } else {
        evdns_base_resolv_conf_parse(resolver->dns, DNS_OPTIONS_ALL, "/etc/resolv.conf");
    }
    /* Some name servers do not preserve the letter case of a query. */
    evdns_base_set_option(resolver->dns, "randomize-case", "0");
}

struct lookup *resolver_start(struct resolver *resolver, struct endpoint endpoint, unsigned choice,
                              lookup_done *done, void *context)
{
    const struct evutil_addrinfo hints = { .ai_socktype = SOCK_DGRAM, .ai_protocol = IPPROTO_UDP };
    struct lookup *lookup = xcalloc(1, sizeof *lookup);
    char port[8];

    if (!resolver->dns)
        open_dns(resolver);
    *lookup =
        (struct lookup){ .resolver = resolver, .choice = choice, .done = done, .context = context };
    resolver->pending++;
    snprintf(port, sizeof port, "%u", endpoint.port);
    lookup->request =
        evdns_getaddrinfo(resolver->dns, endpoint.host, port, &hints, on_answer, lookup);
    return lookup;
}

void resolver_cancel(struct lookup *lookup)
{
    if (!lookup)
        return;
    lookup->done = NULL;
    if (lookup->request)
        evdns_getaddrinfo_cancel(lookup->request);
}
