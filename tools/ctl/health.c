#include "ctl/health.h"

#include "text/words.h"

/* The most urgent comes first. */
static const struct {
    const char *name;
    enum tint tint;
} healths[] = {
    { "failed", TINT_CRITICAL }, { "replace", TINT_ERROR }, { "watch", TINT_WARNING },
    { "ok", TINT_GOOD },         { "unknown", TINT_NONE },
};

enum tint health_tint(const char *health)
{
    for (size_t i = 0; i < COUNT(healths); i++)
        if (words_equal(health, healths[i].name))
            return healths[i].tint;
    return TINT_NONE;
}

void health_add_counts(struct print_table *table, const json_t *counts)
{
    print_pair(table, "Health", "%s", print_joined(table, counts));
    for (size_t i = 0; i < COUNT(healths); i++) {
        if (member_number(counts, healths[i].name) > 0) {
            print_tint(table, healths[i].tint);
            return;
        }
    }
}

/* Says how many devices can be judged against a stated limit, and how to raise that number. */
static void add_missing_limits(struct print_table *table, const json_t *coverage)
{
    double with_current = member_number(coverage, "with_current");
    double lacking = member_number(coverage, "without_stated_limit");
    const json_t *parts = member(coverage, "parts_without_limit");
    json_t *part;
    size_t i;

    if (!(with_current > 0))
        return;
    print_pair(table, "Can be judged",
               "%.0f against a stated limit, and %.0f only against their own first readings",
               with_current - lacking, lacking);
    if (member_number(coverage, "shut_down") > 0)
        print_pair(table, "",
                   "%.0f of them are shut down, and are judged only while they are enabled",
                   member_number(coverage, "shut_down"));
    json_array_foreach (parts, i, part) {
        double devices = member_number(part, "devices");

        print_pair(table, i ? "" : "Limits wanted", "part %s, for %.0f %s",
                   member_text(part, "part"), devices, devices == 1 ? "device" : "devices");
    }
    if (json_array_size(parts) > 0) {
        print_pair(table, "Next step",
                   "give each part's data sheet limits under `models` in the config, as in");
        print_pair(table, "",
                   "  NAME: {part_numbers: [\"PART\"], laser: {threshold: LIMIT, max: LIMIT}}");
    } else if (parts && lacking > 0) {
        print_pair(table, "Next step",
                   "those without a limit report no part number; give the limits in their agents' "
                   "models, or with `lifetimectl set`");
    }
}

void health_add_coverage(struct print_table *table, const json_t *coverage)
{
    double unmatched = member_number(coverage, "agents_without_profile");

    if (!coverage)
        return; /* The daemon is of release 0.1.0. */
    print_pair(
        table, "Coverage", "%.0f with a current, %.0f with a stated limit, %.0f with a forecast",
        member_number(coverage, "with_current"), member_number(coverage, "with_stated_limit"),
        member_number(coverage, "with_forecast"));
    if (unmatched > 0) {
        print_pair(table, "", "%.0f %s no profile; see `lifetimectl agents`", unmatched,
                   unmatched == 1 ? "agent matches" : "agents match");
        print_tint(table, TINT_WARNING);
    }
    add_missing_limits(table, coverage);
}

void health_print_groups(const json_t *groups)
{
    struct print_table table =
        print_table_new(WORDS("GROUP", ">FAILED", ">REPLACE", ">WATCH", ">OK", ">UNKNOWN",
                              ">WITH CURRENT", ">STATED LIMIT", ">FORECAST"));
    json_t *group;
    size_t row;

    json_array_foreach (groups, row, group) {
        print_cell(&table, "%s", member_text(group, "name"));
        for (size_t i = 0; i < COUNT(healths); i++) {
            double count = member_number(member(group, "health"), healths[i].name);

            print_cell(&table, "%s", print_fixed(count, 0, "").text);
            print_tint(&table, count > 0 ? healths[i].tint : TINT_NONE);
        }
        for (const char *const *key = WORDS("with_current", "with_stated_limit", "with_forecast");
             *key; key++)
            print_cell(&table, "%s",
                       print_fixed(member_number(member(group, "coverage"), *key), 0, "").text);
    }
    print_table(&table);
}
