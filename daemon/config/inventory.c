#include "config/inventory.h"

#include <ctype.h>
#include <string.h>

#include "config/agents.h"
#include "text/csv.h"
#include "text/words.h"

/* The first name is ours, and the others are from various versions of NetBox. A row's address is
 * the first of these columns that has a value. */
static const char *const address_columns[] = {
    "address",      "ip_address",   "primary_ip",  "primary_ipv4", "primary_ip4",
    "ipv4_address", "primary_ipv6", "primary_ip6", "ipv6_address", NULL,
};

struct inventory {
    struct config *config;
    const char **columns; /* normalised names; NULL-terminated */
    bool from_netbox;     /* There is no `address` column, so rows without an address are normal. */
    size_t skipped;       /* rows without an address */
};

/* Normalises a heading: "IP Address" becomes "ip_address". */
static char *column_name(const char *heading, struct arena *arena)
{
    char *name = arena_strdup(arena, heading);

    for (char *c = name; *c; c++)
        *c = (char)(*c == ' ' ? '_' : tolower((unsigned char)*c));
    return name;
}

static bool is_header(const struct csv_row *row)
{
    bool has_name = false;
    bool has_address = false;

    for (size_t i = 0; i < row->n; i++) {
        if (!strcasecmp(row->fields[i], "name"))
            has_name = true;
        if (words_find_loosely(address_columns, row->fields[i]) >= 0)
            has_address = true;
    }
    return has_name && has_address;
}

static int on_header(void *context, const struct csv_row *row, struct diag *err)
{
    struct inventory *inventory = context;
    struct arena *arena = &inventory->config->arena;

    inventory->columns = ARENA_NEW(arena, const char *, row->n + 1);
    for (size_t i = 0; i < row->n; i++) {
        const char *name = column_name(row->fields[i], arena);
        int address = words_find_loosely(address_columns, name);

        if (address >= 0)
            name = address_columns[address];
        /* NetBox prefixes the names of custom fields with "cf_". */
        if (!strncmp(name, "cf_", 3) && words_find(WORDS(AGENT_KEYS), name + 3) >= 0)
            name += 3;
        if (*name && words_find(inventory->columns, name) >= 0)
            return diag_fail(err, row->place, "two columns are named \"%s\"; rename or remove one",
                             name);
        inventory->columns[i] = name;
    }
    inventory->from_netbox = words_find(inventory->columns, "address") < 0;
    return 0;
}

/* NetBox writes an em dash for an empty value. */
static bool is_filled(const char *field)
{
    return *field && strcmp(field, "\xe2\x80\x94") != 0;
}

static const char *address_of(const struct inventory *inventory, const struct csv_row *row)
{
    for (const char *const *name = address_columns; *name; name++) {
        int at = words_find(inventory->columns, *name);

        if (at >= 0 && is_filled(row->fields[at]))
            return row->fields[at];
    }
    return NULL;
}

/* Splits the field at spaces, commas and semicolons, and adds the parts to the agent as a list. */
static void add_list(struct yaml *agent, const char *key, const char *field, struct arena *arena)
{
    struct yaml *list = yaml_add(agent, key, NULL, arena);
    char *rest = arena_strdup(arena, field);

    list->type = YAML_LIST;
    while (rest) {
        const char *item = strsep(&rest, " ,;");

        if (*item)
            yaml_add(list, key, item, arena);
    }
}

/* Converts the row to a YAML map, so that it is checked exactly like an agent in the config. */
static int on_row(void *context, const struct csv_row *row, struct diag *err)
{
    struct inventory *inventory = context;
    struct arena *arena = &inventory->config->arena;
    struct yaml agent = { .type = YAML_MAP, .place = row->place, .key = "this row" };
    struct yaml *labels = yaml_add(&agent, "labels", NULL, arena);
    const char *address = address_of(inventory, row);

    if (!address && inventory->from_netbox) {
        inventory->skipped++;
        return 0;
    }
    if (address)
        yaml_add(&agent, "address", address, arena);
    for (size_t i = 0; i < row->n; i++) {
        const char *name = inventory->columns[i], *field = row->fields[i];

        if (!is_filled(field) || words_find(address_columns, name) >= 0)
            continue;
        if (!*name)
            return diag_fail(err, row->place, "column %zu has a value but no heading; give it one",
                             i + 1);
        if (!strcmp(name, "aliases") || (!strcmp(name, "profile") && strcmp(field, "auto") != 0))
            add_list(&agent, name, field, arena);
        else if (words_find(WORDS(AGENT_KEYS), name) >= 0)
            yaml_add(&agent, name, field, arena);
        else if (!strncmp(name, "label_", strlen("label_")))
            yaml_add(labels, name + strlen("label_"), field, arena);
        else
            yaml_add(labels, name, field, arena);
    }
    agents_add(inventory->config, &agent, err);
    return diag_status(err);
}

void inventory_load(struct config *config, const char *path, struct diag *err)
{
    static const struct csv_handler handler = {
        .is_header = is_header,
        .header_hint = "the columns name and address",
        .header = on_header,
        .row = on_row,
    };
    struct inventory inventory = { .config = config };
    struct textfile *file = textfile_open(path, err);

    if (file)
        csv_read(file, &handler, &inventory, err);
    textfile_close(file);
    if (inventory.skipped)
        VEC_PUSH(config->warnings,
                 arena_printf(&config->arena, "%s: rows without an IP address are not polled (%zu)",
                              path, inventory.skipped));
}
