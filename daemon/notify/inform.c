/* The carrier for SNMP informs. An inform is a request that gets a response, so it is sent through
 * a peer, as if the receiver were an agent. */
#include <stdio.h>

#include "clock.h"
#include "notify/formats.h"

struct informer {
    struct carrier carrier;
    struct hub *hub;
    struct agent_config as_agent; /* The destination, in the form that a peer needs. */
    struct peer *peer;
    struct request request;
    struct arena arena; /* Holds the request's varbinds until the next inform. */
};

static void on_outcome(void *context, const struct outcome *outcome)
{
    struct carrier *carrier = context;
    const char *error = outcome->error;
    char text[200];

    if (outcome->timed_out) {
        error = "it does not acknowledge; check its address and the credentials, and that it is "
                "running";
    } else if (outcome->reply && outcome->reply->status != REPLY_OK) {
        snprintf(text, sizeof text, "it answers \"%s\"; see its log", outcome->reply->error);
        error = text;
    }
    carrier->done(carrier->context, error);
}

static void send_inform(struct carrier *carrier, const json_t *messages)
{
    struct informer *informer = (struct informer *)carrier;

    arena_free(&informer->arena);
    format_snmp(json_array_get(messages, 0), clock_monotonic() - informer->hub->started,
                &informer->request, &informer->arena);
    /* The peer does not retry, because the notifier does. */
    peer_send(informer->peer, &informer->request,
              (struct patience){ .timeout = informer->as_agent.poll.timeout }, on_outcome,
              informer);
}

static void free_informer(struct carrier *carrier)
{
    struct informer *informer = (struct informer *)carrier;

    peer_free(informer->peer);
    VEC_FREE(informer->request.variables);
    arena_free(&informer->arena);
    free(informer);
}

struct carrier *inform_carrier(struct hub *hub, const struct destination *to)
{
    struct informer *informer = xcalloc(1, sizeof *informer);

    /* any_source is set because a receiver with several addresses may reply from any of them. */
    *informer = (struct informer){
        .carrier = { .send = send_inform, .free = free_informer, .max_batch = 1, .confirms = true },
        .hub = hub,
        .as_agent = { .name = to->name,
                      .endpoint = to->endpoint,
                      .credentials = to->credentials,
                      .poll = { .timeout = to->timeout, .source_address = to->source_address },
                      .any_source = true },
        .request.operation = OPERATION_INFORM
    };
    informer->peer = peer_new(&hub->network, &informer->as_agent);
    return &informer->carrier;
}
