#include "sim/topology.h"

#include <math.h>
#include <string.h>

#include "base/table.h"
#include "model/tour.h"
#include "text/csv.h"
#include "text/number.h"
#include "text/words.h"

#define KM_A_DEGREE (6371 * M_PI / 180)

enum { SPAN_KM = 80, MOST_SITES = 500, MOST_HUTS = 20000 };

static const char *const site_columns[] = { "site", "latitude", "longitude", NULL },
                         *const link_columns[] = { "from", "to", "km", NULL };

struct loader {
    struct topology *topology;
    struct arena *arena;
    const char *const *columns;
    int at[3];
    VEC(struct sim_depot *) sites;
    struct table by_name;
};

static void add_link(struct topology *topology, struct arena *arena, const char *name, double km,
                     size_t n, struct sim_depot first, struct sim_depot last)
{
    VEC_PUSH(topology->links, (struct fibre){ name, km, topology->huts.n, n });
    for (size_t i = 0; i < n; i++) {
        double along = (double)i / (double)(n - 1);

        VEC_PUSH(topology->huts,
                 (struct hut){ topology->links.n - 1, arena_printf(arena, "%s-%02zu", name, i + 1),
                               first.latitude + along * (last.latitude - first.latitude),
                               first.longitude + along * (last.longitude - first.longitude) });
    }
}

/* It runs along a meridian, so that the distances are exact. */
static struct sim_depot milestone(double km)
{
    return (struct sim_depot){ "noc", 54 - km / KM_A_DEGREE, 10 };
}

void topology_of_link(struct topology *topology, struct arena *arena)
{
    add_link(topology, arena, "ila", 1000, 12, milestone(SPAN_KM), milestone(12 * SPAN_KM));
    VEC_PUSH(topology->depots, milestone(520));
}

static bool has_columns(const struct csv_row *row, const char *const *columns)
{
    while (*columns && words_find_loosely(row->fields, *columns) >= 0)
        columns++;
    return !*columns;
}

static bool heads_sites(const struct csv_row *row)
{
    return has_columns(row, site_columns);
}

static bool heads_links(const struct csv_row *row)
{
    return has_columns(row, link_columns);
}

static int take_header(void *context, const struct csv_row *row, struct diag *err)
{
    struct loader *loader = context;

    for (size_t i = 0; loader->columns[i]; i++)
        loader->at[i] = words_find_loosely(row->fields, loader->columns[i]);
    return diag_status(err);
}

static double number_at(const struct loader *loader, const struct csv_row *row, size_t column,
                        double least, double most, struct diag *err)
{
    char *text = arena_strdup(loader->arena, row->fields[loader->at[column]]),
         *comma = strchr(text, ',');
    double value = least;

    if (comma && row->separator != ',')
        *comma = '.';
    if (!number_parse(text, &value) || value < least || value > most)
        diag_fail(err, row->place, "%s is \"%.40s\"; write a number from %g to %g",
                  loader->columns[column], row->fields[loader->at[column]], least, most);
    return value;
}

static int take_site(void *context, const struct csv_row *row, struct diag *err)
{
    struct loader *loader = context;
    struct sim_depot site = { arena_strdup(loader->arena, row->fields[loader->at[0]]),
                              number_at(loader, row, 1, -90, 90, err),
                              number_at(loader, row, 2, -180, 180, err) };

    if (table_get(&loader->by_name, site.name))
        return diag_fail(err, row->place, "the site \"%.80s\" is listed twice; remove one",
                         site.name);
    if (loader->sites.n == MOST_SITES)
        return diag_fail(err, row->place,
                         "there are more than %d sites; study a part of the network", MOST_SITES);
    VEC_PUSH(loader->sites, arena_copy(loader->arena, &site, 1, sizeof site));
    table_put(&loader->by_name, site.name, loader->sites.at[loader->sites.n - 1]);
    return diag_status(err);
}

static const struct sim_depot *site_named(const struct loader *loader, const char *name,
                                          struct place place, struct diag *err)
{
    const struct sim_depot *site = table_get(&loader->by_name, name);

    if (!site)
        diag_fail(err, place, "there is no site \"%.80s\"; add it to the file of sites", name);
    return site;
}

static int take_link(void *context, const struct csv_row *row, struct diag *err)
{
    struct loader *loader = context;
    const struct sim_depot *from = site_named(loader, row->fields[loader->at[0]], row->place, err),
                           *to = site_named(loader, row->fields[loader->at[1]], row->place, err);
    double km = number_at(loader, row, 2, 0, 20000, err);

    if (!from || !to || diag_failed(err))
        return -1;
    if (loader->topology->huts.n > MOST_HUTS)
        return diag_fail(err, row->place,
                         "there are more than %d amplifiers; study a part of the network",
                         MOST_HUTS);

    const char *name = arena_printf(loader->arena, "%s-%s", from->name, to->name);

    VEC_EACH (twin, loader->topology->links)
        name = strcmp(twin->name, name) ? name : arena_printf(loader->arena, "%s+", name);
    add_link(loader->topology, loader->arena, name, km, (size_t)(km / SPAN_KM) + 2, *from, *to);
    return 0;
}

static void read_file(struct loader *loader, const char *path, const char *const *columns,
                      const struct csv_handler *handler, struct diag *err)
{
    struct textfile *file = diag_failed(err) ? NULL : textfile_open(path, err);

    loader->columns = columns;
    if (file)
        csv_read(file, handler, loader, err);
    textfile_close(file);
}

static void place_depots(struct loader *loader)
{
    size_t n = loader->sites.n, best[2] = { 0, 0 };
    double *km = xcalloc(n * n, sizeof *km), least = INFINITY;

    for (size_t i = 0; i < n * n; i++) {
        const struct sim_depot *a = loader->sites.at[i / n], *b = loader->sites.at[i % n];

        km[i] = tour_km(&(struct logistics){ .detour = 1 }, tour_point(a->latitude, a->longitude),
                        tour_point(b->latitude, b->longitude));
    }
    for (size_t a = 0; a < n; a++) {
        for (size_t b = 0; b < a; b++) {
            double sum = 0;

            for (size_t i = 0; i < n; i++)
                sum += MIN(km[a * n + i], km[b * n + i]);
            if (sum < least) {
                least = sum;
                best[0] = b;
                best[1] = a;
            }
        }
    }
    for (size_t i = 0; i < MIN(n, COUNT(best)); i++)
        VEC_PUSH(loader->topology->depots, *loader->sites.at[best[i]]);
    free(km);
}

int topology_load(struct topology *topology, const char *sites, const char *links,
                  const struct yaml *depots, struct arena *arena, struct diag *err)
{
    struct loader loader = { .topology = topology, .arena = arena };
    char *names = arena_strdup(arena, yaml_text(depots, NULL, err));

    read_file(&loader, sites, site_columns,
              &(struct csv_handler){ heads_sites, "the columns site, latitude and longitude",
                                     take_header, take_site },
              err);
    read_file(
        &loader, links, link_columns,
        &(struct csv_handler){ heads_links, "the columns from, to and km", take_header, take_link },
        err);
    if (!topology->links.n)
        diag_fail(err, (struct place){ links, 0 }, "has no links; add a row for each");
    for (const char *name; (name = strsep(&names, ","));) {
        const struct sim_depot *site = site_named(&loader, name, NOWHERE, err);

        if (site)
            VEC_PUSH(topology->depots, *site);
    }
    if (!topology->depots.n && !diag_failed(err))
        place_depots(&loader);
    VEC_FREE(loader.sites);
    table_free(&loader.by_name);
    return diag_status(err);
}

void topology_free(struct topology *topology)
{
    VEC_FREE(topology->links);
    VEC_FREE(topology->huts);
    VEC_FREE(topology->depots);
}
