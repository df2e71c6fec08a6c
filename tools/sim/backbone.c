/* The backbone case study: WPA-LR routing on the COST239 network (Chiaraviglio et al. 2014).
 * A request takes the cheapest path on which a single wavelength is free from end to end.
 * The amplifiers of a link sleep while the link carries no lightpath. */
#include <math.h>

#include "base/random.h"
#include "base/units.h"
#include "sim/studies.h"

#define HOLDING_HOURS 6.0 /* The mean duration of a connection. */
#define MAX_RUN_HOURS (50 * HOURS_PER_YEAR)
#define COST_TOLERANCE 1e-12 /* Path costs that differ by less than this fraction are equal. */

enum city { LON, PAR, BRU, AMS, LUX, ZUR, MIL, CPH, BER, PRA, VIE, CITIES };
enum { WAVELENGTHS = 16, SPAN_KM = 80 };

static const struct {
    const char *name;
    double latitude, longitude;
} cities[CITIES] = { { "lon", 51.51, -0.13 }, { "par", 48.86, 2.35 },  { "bru", 50.85, 4.35 },
                     { "ams", 52.37, 4.90 },  { "lux", 49.61, 6.13 },  { "zur", 47.37, 8.54 },
                     { "mil", 45.46, 9.19 },  { "cph", 55.68, 12.57 }, { "ber", 52.52, 13.40 },
                     { "pra", 50.08, 14.44 }, { "vie", 48.21, 16.37 } };

static const struct {
    enum city a, b;
    int km;
} links[] = {
    { LON, PAR, 450 }, { LON, BRU, 390 }, { LON, AMS, 550 }, { LON, CPH, 1310 }, { PAR, BRU, 300 },
    { PAR, LUX, 400 }, { PAR, ZUR, 600 }, { PAR, MIL, 820 }, { PAR, BER, 1090 }, { BRU, AMS, 210 },
    { BRU, LUX, 220 }, { BRU, MIL, 930 }, { AMS, LUX, 390 }, { AMS, CPH, 760 },  { AMS, BER, 660 },
    { LUX, ZUR, 350 }, { LUX, PRA, 730 }, { ZUR, MIL, 320 }, { ZUR, PRA, 565 },  { ZUR, VIE, 730 },
    { MIL, VIE, 820 }, { CPH, BER, 390 }, { CPH, PRA, 740 }, { BER, PRA, 340 },  { BER, VIE, 660 },
    { PRA, VIE, 320 },
};

enum { LINKS = COUNT(links) };

struct lightpath {
    uint32_t links; /* Bit N is set if the path uses link N. 0 means that there is no path. */
    int wavelength;
    double cost;
    double ends; /* The time at which the connection is released, in hours. */
};

struct network {
    double alpha; /* The cost of a link that is awake, relative to one that is asleep. */
    uint32_t taken[WAVELENGTHS]; /* For each wavelength, a bit for each link that uses it. */
    int carried[LINKS];          /* The number of lightpaths on each link. */
    struct trace *traces[LINKS];
    VEC(struct lightpath) active;
};

static int amplifiers_on(int link)
{
    return (links[link].km + SPAN_KM - 1) / SPAN_KM + 1;
}

/* Finds the cheapest path that avoids the `barred` links. On so few links, Bellman-Ford is the
 * fastest algorithm. */
static struct lightpath cheapest(const struct network *net, uint32_t barred, enum city from,
                                 enum city to)
{
    struct lightpath best[CITIES];

    for (enum city city = 0; city < CITIES; city++)
        best[city] = (struct lightpath){ .cost = city == from ? 0 : INFINITY };
    for (bool improved = true; improved;) {
        improved = false;
        for (int link = 0; link < LINKS; link++) {
            struct lightpath *a = &best[links[link].a];
            struct lightpath *b = &best[links[link].b];
            struct lightpath *near = a->cost < b->cost ? a : b;
            struct lightpath *far = near == a ? b : a;
            double cost = near->cost + amplifiers_on(link) * (net->carried[link] ? net->alpha : 1);

            if ((barred & (1U << link)) || !(cost < far->cost))
                continue;
            *far = (struct lightpath){ .links = near->links | 1U << link, .cost = cost };
            improved = true;
        }
    }
    return best[to];
}

/* Finds the cheapest path over all wavelengths. Among equal paths, the lowest wavelength wins. */
static struct lightpath choose_path(const struct network *net, enum city from, enum city to)
{
    /* No wavelength can beat the path that ignores occupancy, so the search stops at that cost. */
    double lower_bound = cheapest(net, 0, from, to).cost * (1 + COST_TOLERANCE);
    struct lightpath best = { .cost = INFINITY };

    for (int wavelength = 0; wavelength < WAVELENGTHS && best.cost > lower_bound; wavelength++) {
        struct lightpath path = cheapest(net, net->taken[wavelength], from, to);

        path.wavelength = wavelength;
        if (path.cost < best.cost * (1 - COST_TOLERANCE))
            best = path;
    }
    return best;
}

/* Sets up a lightpath if `change` is 1, and releases it if `change` is -1. */
static void update_links(struct network *net, struct lightpath path, int change, double now)
{
    net->taken[path.wavelength] ^= path.links;
    for (int link = 0; link < LINKS; link++) {
        if (path.links & (1U << link)) {
            net->carried[link] += change;
            trace_set(net->traces[link], now, !net->carried[link]);
        }
    }
}

/* Releases the lightpaths that end by `now`, in order of time. */
static void release_until(struct network *net, double now)
{
    while (net->active.n) {
        struct lightpath *first = net->active.at;

        VEC_EACH (path, net->active)
            if (path->ends < first->ends)
                first = path;
        if (first->ends > now)
            return;
        update_links(net, *first, -1, first->ends);
        *first = net->active.at[--net->active.n];
    }
}

static double exponential(uint64_t *seed, double mean)
{
    return -mean * log(1 - random_between(seed, 0, 1));
}

static void add_amplifiers(struct world *world, int link, const struct trace *trace)
{
    enum city a = links[link].a;
    enum city b = links[link].b;
    const char *name = arena_printf(&world->arena, "%s-%s", cities[a].name, cities[b].name);

    for (int i = 0; i < amplifiers_on(link); i++) {
        struct position *position =
            equipment_add_amplifier(world, arena_printf(&world->arena, "%s-%02d", name, i + 1));
        struct site *site = &world->sites.at[position->site];
        double along = (double)i / (amplifiers_on(link) - 1);

        position->model = "edfa-redundant";
        position->unit->trace = trace;
        site->link = name;
        site->latitude = cities[a].latitude + along * (cities[b].latitude - cities[a].latitude);
        site->longitude = cities[a].longitude + along * (cities[b].longitude - cities[a].longitude);
    }
}

json_t *study_backbone(const struct study_context *context)
{
    struct world *world = context->world;
    struct network net = { .alpha = study_number(context, "alpha", 0.5, 1e-9, 1) };
    double load = study_number(context, "load", 75, 0.1, 10000);
    double now = 0;
    int requests = (int)study_number(context, "requests", 300000, 100, 1e8);
    int blocked = 0;

    if (requests * HOLDING_HOURS / load > MAX_RUN_HOURS)
        diag_fail(context->err, NOWHERE,
                  "at this load, so many requests take over 50 years; give fewer --requests");
    if (diag_failed(context->err))
        return NULL;
    for (int link = 0; link < LINKS; link++) {
        net.traces[link] = equipment_add_trace(world);
        net.traces[link]->starts_asleep = true;
    }
    for (int i = 0; i < requests; i++) {
        enum city from = (enum city)(random_next(&world->seed) % CITIES);
        enum city to = (enum city)((from + 1 + random_next(&world->seed) % (CITIES - 1)) % CITIES);

        now += exponential(&world->seed, HOLDING_HOURS / load);
        release_until(&net, now);

        struct lightpath path = choose_path(&net, from, to);

        if (!path.links) {
            blocked++;
            continue;
        }
        path.ends = now + exponential(&world->seed, HOLDING_HOURS);
        update_links(&net, path, 1, now);
        VEC_PUSH(net.active, path);
    }
    for (int link = 0; link < LINKS; link++) {
        net.traces[link]->length = llround(3600 * now) + 1;
        add_amplifiers(world, link, net.traces[link]);
    }
    for (enum city city = 0; city < CITIES; city++)
        VEC_PUSH(world->depots, (struct sim_depot){ cities[city].name, cities[city].latitude,
                                                    cities[city].longitude });
    VEC_FREE(net.active);
    return json_pack("{sf sf s[o]}", "hours", now, "blocked", (double)blocked / requests, "groups",
                     study_summary(context, "edfa-redundant", &context->defaults->costs));
}
