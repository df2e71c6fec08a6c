/* The carrier for webhooks and Alertmanager. It drives libcurl's multi interface from the event
 * loop, so a slow receiver blocks nothing. */
#include <curl/curl.h>
#include <event2/event.h>
#include <openssl/hmac.h>
#include <string.h>
#include <time.h>

#include "base/units.h"
#include "clock.h"
#include "notify/formats.h"

/* Messages in one request to Alertmanager. A webhook gets one message in each request. */
enum { MAX_ALERTMANAGER_BATCH = 64 };

struct web {
    struct event_base *base;
    CURLM *multi;
    struct event *timer;
};

struct poster {
    struct carrier carrier;
    struct web *web;
    const struct destination *to;
    CURL *curl;
    struct curl_slist *headers;
    struct buf body;
};

/* Ends a transfer and calls the owner. The error includes neither libcurl's detailed message nor
 * the response's body, because either may repeat a secret that is in the URL. */
static void finish(struct poster *poster, CURLcode code)
{
    char error[300];
    long status = 0;

    curl_easy_getinfo(poster->curl, CURLINFO_RESPONSE_CODE, &status);
    curl_multi_remove_handle(poster->web->multi, poster->curl);
    if (code == CURLE_OK && status / 100 == 2) {
        poster->carrier.done(poster->carrier.context, NULL);
        return;
    }
    if (code == CURLE_INTERFACE_FAILED && poster->to->source_address) {
        snprintf(error, sizeof error, "cannot send from %s: " ADDRESS_NOT_LOCAL,
                 address_host(poster->to->source_address).text);
    } else if (code != CURLE_OK) {
        bool untrusted = code == CURLE_PEER_FAILED_VERIFICATION || code == CURLE_SSL_CACERT_BADFILE;

        snprintf(error, sizeof error, "%s; check %s", curl_easy_strerror(code),
                 untrusted ? "its certificate, and ca_file" : "the url, and that it is running");
    } else {
        snprintf(error, sizeof error, "it answers HTTP %ld; %s", status,
                 status / 100 == 3 ? "set url to where it redirects"
                                   : "check the url and the token, and see its log");
    }
    poster->carrier.done(poster->carrier.context, error);
}

/* Passes a socket event or a timeout to libcurl, and finishes the transfers that have ended. */
static void on_event(evutil_socket_t fd, short what, void *opaque)
{
    struct web *web = opaque;
    int ready = 0;
    int remaining;

    if (what & EV_READ)
        ready |= CURL_CSELECT_IN;
    if (what & EV_WRITE)
        ready |= CURL_CSELECT_OUT;
    curl_multi_socket_action(web->multi, fd < 0 ? CURL_SOCKET_TIMEOUT : fd, ready, &remaining);
    for (;;) {
        CURLMsg *message = curl_multi_info_read(web->multi, &remaining);
        char *poster;

        if (!message)
            break;
        curl_easy_getinfo(message->easy_handle, CURLINFO_PRIVATE, &poster);
        finish((struct poster *)poster, message->data.result);
    }
}

/* libcurl's CURLMOPT_SOCKETFUNCTION. It replaces the socket's event with one for what is wanted. */
static int watch_socket(CURL *curl, curl_socket_t fd, int wanted, void *opaque, void *old_event)
{
    struct web *web = opaque;
    struct event *event = NULL;

    (void)curl;
    if (old_event)
        event_free(old_event);
    if (wanted != CURL_POLL_REMOVE) {
        short what = EV_PERSIST;

        if (wanted & CURL_POLL_IN)
            what |= EV_READ;
        if (wanted & CURL_POLL_OUT)
            what |= EV_WRITE;
        event = event_new(web->base, fd, what, on_event, web);
        event_add(event, NULL);
    }
    curl_multi_assign(web->multi, fd, event);
    return 0;
}

/* libcurl's CURLMOPT_TIMERFUNCTION. The timeout is in milliseconds, and -1 cancels the timer. */
static int set_timer(CURLM *multi, long timeout, void *opaque)
{
    struct web *web = opaque;

    (void)multi;
    if (timeout < 0)
        event_del(web->timer);
    else
        clock_arm(web->timer, timeout);
    return 0;
}

struct web *web_new(struct event_base *base)
{
    struct web *web = xcalloc(1, sizeof *web);

    web->base = base;
    web->multi = curl_multi_init();
    web->timer = evtimer_new(base, on_event, web);
    curl_multi_setopt(web->multi, CURLMOPT_SOCKETFUNCTION, watch_socket);
    curl_multi_setopt(web->multi, CURLMOPT_SOCKETDATA, web);
    curl_multi_setopt(web->multi, CURLMOPT_TIMERFUNCTION, set_timer);
    curl_multi_setopt(web->multi, CURLMOPT_TIMERDATA, web);
    return web;
}

void web_free(struct web *web)
{
    curl_multi_cleanup(web->multi);
    event_free(web->timer);
    free(web);
}

/* Appends a header to the request, and frees `line`. */
static void add_header(struct poster *poster, char *line)
{
    poster->headers = curl_slist_append(poster->headers, line);
    free(line);
}

/* Adds a header with the HMAC-SHA256 of the body, keyed with the destination's secret. */
static void add_signature(struct poster *poster)
{
    unsigned char digest[EVP_MAX_MD_SIZE];
    unsigned length = 0;
    struct buf line = { 0 };

    HMAC(EVP_sha256(), poster->to->secret, (int)strlen(poster->to->secret),
         (unsigned char *)poster->body.data, poster->body.length, digest, &length);
    buf_puts(&line, "X-Lifetimed-Signature: sha256=");
    for (unsigned i = 0; i < length; i++)
        buf_printf(&line, "%02x", digest[i]);
    add_header(poster, line.data);
}

/* Returns a new reference to the request's body: the message itself, or an array of alerts. */
static json_t *build_body(const struct destination *to, const json_t *messages)
{
    if (to->medium == MEDIUM_WEBHOOK)
        return json_incref(json_array_get(messages, 0));

    json_t *alerts = json_array();

    for (size_t i = 0; i < json_array_size(messages); i++)
        format_alerts(json_array_get(messages, i), time(NULL) * SECOND, clock_now(), alerts);
    return alerts;
}

static void post(struct carrier *carrier, const json_t *messages)
{
    struct poster *poster = (struct poster *)carrier;

    buf_clear(&poster->body);
    json_append_to(&poster->body, build_body(poster->to, messages));
    curl_slist_free_all(poster->headers);
    poster->headers = curl_slist_append(NULL, "Content-Type: application/json");
    /* An empty Expect header keeps libcurl from waiting for "100 Continue". */
    poster->headers = curl_slist_append(poster->headers, "Expect:");
    if (poster->to->token)
        add_header(poster, xasprintf("Authorization: Bearer %s", poster->to->token));
    if (poster->to->secret)
        add_signature(poster);
    curl_easy_setopt(poster->curl, CURLOPT_HTTPHEADER, poster->headers);
    curl_easy_setopt(poster->curl, CURLOPT_POSTFIELDS, poster->body.data);
    curl_multi_add_handle(poster->web->multi, poster->curl);
}

static void free_poster(struct carrier *carrier)
{
    struct poster *poster = (struct poster *)carrier;

    curl_multi_remove_handle(poster->web->multi, poster->curl);
    curl_easy_cleanup(poster->curl);
    curl_slist_free_all(poster->headers);
    buf_free(&poster->body);
    free(poster);
}

static size_t discard_body(char *bytes, size_t size, size_t count, void *unused)
{
    (void)bytes, (void)unused;
    return size * count;
}

struct carrier *web_carrier(struct hub *hub, const struct destination *to)
{
    struct poster *poster = xcalloc(1, sizeof *poster);
    CURL *curl = curl_easy_init();

    *poster =
        (struct poster){ .carrier = { .send = post,
                                      .free = free_poster,
                                      .max_batch =
                                          to->medium == MEDIUM_WEBHOOK ? 1 : MAX_ALERTMANAGER_BATCH,
                                      .confirms = true },
                         .web = hub->web,
                         .to = to,
                         .curl = curl };
    curl_easy_setopt(curl, CURLOPT_PRIVATE, poster);
    curl_easy_setopt(curl, CURLOPT_URL, to->url);
    curl_easy_setopt(curl, CURLOPT_PROTOCOLS_STR, "http,https");
    curl_easy_setopt(curl, CURLOPT_USERAGENT, "lifetimed/" PACKAGE_VERSION);
    curl_easy_setopt(curl, CURLOPT_TIMEOUT_MS, (long)to->timeout);
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, discard_body);
    curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L);
    /* Without this, ending a transfer would block the loop until a hung DNS look-up returns. */
    curl_easy_setopt(curl, CURLOPT_QUICK_EXIT, 1L);
    if (to->source_address) {
        char interface[sizeof(struct address_text) + sizeof "host!"];

        snprintf(interface, sizeof interface, "host!%s", address_host(to->source_address).text);
        curl_easy_setopt(curl, CURLOPT_INTERFACE, interface);
    }
    if (to->ca_file)
        curl_easy_setopt(curl, CURLOPT_CAINFO, to->ca_file);
    if (endpoint_is_loopback(to->endpoint.host))
        curl_easy_setopt(curl, CURLOPT_NOPROXY, "*");
    return &poster->carrier;
}
