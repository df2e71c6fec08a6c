/* The backbone case study: WPA-LR routing on COST239 (Chiaraviglio et al. 2014). A request takes
 * the cheapest path on any one wavelength, and the amplifiers of a link that carries none sleep. */
#include <math.h>

#include "base/random.h"
#include "base/units.h"
#include "sim/studies.h"

#define HOLDING_HOURS 6.0
#define LONGEST_RUN (50 * HOURS_PER_YEAR)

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
    uint32_t links; /* a bit for each */
    int wavelength;
    double cost, ends;
};

struct network {
    double alpha;
    uint32_t taken[WAVELENGTHS]; /* the links on which each is in use */
    int carried[LINKS];
    struct trace *traces[LINKS];
    VEC(struct lightpath) lit;
};

static int amplifiers_on(int link)
{
    return (links[link].km + SPAN_KM - 1) / SPAN_KM + 1;
}

/* Bellman-Ford, which on so few links is the quickest. */
static struct lightpath cheapest(const struct network *net, uint32_t barred, enum city from,
                                 enum city to)
{
    struct lightpath best[CITIES];

    for (enum city city = 0; city < CITIES; city++)
        best[city] = (struct lightpath){ .cost = city == from ? 0 : INFINITY };
    for (bool improved = true; improved;) {
        improved = false;
        for (int link = 0; link < LINKS; link++) {
            struct lightpath *a = &best[links[link].a], *b = &best[links[link].b],
                             *near = a->cost < b->cost ? a : b, *far = near == a ? b : a;
            double cost = near->cost + amplifiers_on(link) * (net->carried[link] ? net->alpha : 1);

            if (barred >> link & 1 || !(cost < far->cost))
                continue;
            *far = (struct lightpath){ .links = near->links | 1U << link, .cost = cost };
            improved = true;
        }
    }
    return best[to];
}

/* Among equals, the lowest wavelength. */
static struct lightpath choose_path(const struct network *net, enum city from, enum city to)
{
    double floor = cheapest(net, 0, from, to).cost * (1 + 1e-12);
    struct lightpath best = { .cost = INFINITY };

    for (int wavelength = 0; wavelength < WAVELENGTHS && best.cost > floor; wavelength++) {
        struct lightpath path = cheapest(net, net->taken[wavelength], from, to);

        path.wavelength = wavelength;
        best = path.cost < best.cost * (1 - 1e-12) ? path : best;
    }
    return best;
}

static void carry(struct network *net, struct lightpath path, int change, double now)
{
    net->taken[path.wavelength] ^= path.links;
    for (int link = 0; link < LINKS; link++) {
        if (path.links >> link & 1) {
            net->carried[link] += change;
            trace_set(net->traces[link], now, !net->carried[link]);
        }
    }
}

static void release_until(struct network *net, double now)
{
    while (net->lit.n) {
        struct lightpath *first = net->lit.at;

        VEC_EACH (path, net->lit)
            first = path->ends < first->ends ? path : first;
        if (first->ends > now)
            return;
        carry(net, *first, -1, first->ends);
        *first = net->lit.at[--net->lit.n];
    }
}

static double exponential(uint64_t *seed, double mean)
{
    return -mean * log(1 - random_between(seed, 0, 1));
}

static void add_amplifiers(struct world *world, int link, const struct trace *trace)
{
    enum city a = links[link].a, b = links[link].b;
    const char *name = arena_printf(&world->arena, "%s-%s", cities[a].name, cities[b].name);

    for (int i = 0; i < amplifiers_on(link); i++) {
        struct position *position =
            equipment_add_amplifier(world, arena_printf(&world->arena, "%s-%02d", name, i + 1));
        struct site *site = &world->sites.at[position->site];
        double along = (double)i / (amplifiers_on(link) - 1);

        position->model = "edfa-redundant";
        position->machine->trace = trace;
        site->link = name;
        site->latitude = cities[a].latitude + along * (cities[b].latitude - cities[a].latitude);
        site->longitude = cities[a].longitude + along * (cities[b].longitude - cities[a].longitude);
    }
}

json_t *study_backbone(const struct inquiry *inquiry)
{
    struct world *world = inquiry->world;
    struct network net = { .alpha = study_number(inquiry, "alpha", 0.5, 1e-9, 1) };
    double load = study_number(inquiry, "load", 75, 0.1, 10000), now = 0;
    int requests = (int)study_number(inquiry, "requests", 300000, 100, 1e8), blocked = 0;

    if (requests * HOLDING_HOURS / load > LONGEST_RUN)
        diag_fail(inquiry->err, NOWHERE,
                  "at this load, so many requests take over 50 years; give fewer --requests");
    if (diag_failed(inquiry->err))
        return NULL;
    for (int link = 0; link < LINKS; link++)
        (net.traces[link] = equipment_add_trace(world))->starts_asleep = true;
    for (int i = 0; i < requests; i++) {
        enum city from = (enum city)(random_next(&world->seed) % CITIES),
                  to = (enum city)((from + 1 + random_next(&world->seed) % (CITIES - 1)) % CITIES);

        now += exponential(&world->seed, HOLDING_HOURS / load);
        release_until(&net, now);

        struct lightpath path = choose_path(&net, from, to);

        blocked += !path.links;
        if (!path.links)
            continue;
        path.ends = now + exponential(&world->seed, HOLDING_HOURS);
        carry(&net, path, 1, now);
        VEC_PUSH(net.lit, path);
    }
    for (int link = 0; link < LINKS; link++) {
        net.traces[link]->length = llround(3600 * now) + 1;
        add_amplifiers(world, link, net.traces[link]);
    }
    for (enum city city = 0; city < CITIES; city++)
        VEC_PUSH(world->depots, (struct sim_depot){ cities[city].name, cities[city].latitude,
                                                    cities[city].longitude });
    VEC_FREE(net.lit);
    return json_pack("{sf sf s[o]}", "hours", now, "blocked", (double)blocked / requests, "groups",
                     study_books(inquiry, "edfa-redundant", &inquiry->defaults->costs));
}
