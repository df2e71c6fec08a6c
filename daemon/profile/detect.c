#include "profile/detect.h"

#include <stdio.h>
#include <string.h>

/* The stages, in order. The last three are also the families of profiles. */
enum stage {
    STAGE_SYSTEM, /* sysDescr and sysObjectID. */
    STAGE_LIKELY, /* The agent's own vendor, the standard MIBs, and the user's profiles. */
    STAGE_ACCESS, /* Profiles with ONUs or OLT ports. OLTs are fragile, so they are found first. */
    STAGE_OTHER,  /* Amplifiers and radios. */
    STAGE_TRANSCEIVERS,
    STAGES
};

enum presence { PRESENCE_UNASKED, PRESENCE_UNREAD, PRESENCE_NO, PRESENCE_YES };

/* What is known about one OID of oid_exists or oid_absent. Profiles may share an OID. */
struct probe {
    struct oid oid;
    enum presence presence;
};

struct detector {
    struct profile_list profiles;
    bool probe_all;
    bool aborted;
    enum stage stage;    /* The latest stage that was planned. */
    uint32_t enterprise; /* The enterprise number in sysObjectID, or 0. */
    VEC(struct probe) probes;
    enum verdict verdicts[]; /* For each profile. yields_to is not applied to these. */
};

static const uint32_t system_arcs[][8] = { [DETECT_SYS_DESCR] = { 1, 3, 6, 1, 2, 1, 1, 1 },
                                           [DETECT_SYS_OBJECT_ID] = { 1, 3, 6, 1, 2, 1, 1, 2 } };
static const struct column system_columns[] = {
    { .oid = { system_arcs[DETECT_SYS_DESCR], 8 }, .first_only = true },
    { .oid = { system_arcs[DETECT_SYS_OBJECT_ID], 8 }, .first_only = true },
};

struct detector *detector_new(struct profile_list profiles, bool probe_all)
{
    struct detector *detector = xcalloc(1, sizeof *detector + profiles.n * sizeof(enum verdict));

    detector->profiles = profiles;
    detector->probe_all = probe_all;
    for (size_t i = 0; i < profiles.n; i++)
        detector->verdicts[i] =
            profiles.at[i]->detectable ? VERDICT_NOT_PROBED : VERDICT_UNDETECTABLE;
    return detector;
}

void detector_free(struct detector *detector)
{
    if (detector)
        VEC_FREE(detector->probes);
    free(detector);
}

/* Returns the enterprise number of an OID below 1.3.6.1.4.1, and 0 for any other OID. */
static uint32_t enterprise_of(struct oid oid)
{
    struct oid enterprises = OID(1, 3, 6, 1, 4, 1);

    return oid.n > enterprises.n && oid_starts_with(oid, enterprises) ? oid.arcs[enterprises.n] : 0;
}

/* Returns the first enterprise number by which a profile is detected. That is 0 for a profile that
 * is detected by standard MIBs alone. */
static uint32_t vendor_of(const struct profile *profile)
{
    VEC_EACH (column, profile->detect.present)
        if (enterprise_of(column->oid))
            return enterprise_of(column->oid);
    return profile->detect.object_ids.n ? enterprise_of(profile->detect.object_ids.at[0]) : 0;
}

bool detect_is_standard(const struct profile *profile)
{
    return !vendor_of(profile);
}

static bool names_enterprise(const struct profile *profile, uint32_t enterprise)
{
    if (!enterprise)
        return false;
    VEC_EACH (prefix, profile->detect.object_ids)
        if (enterprise_of(*prefix) == enterprise)
            return true;
    VEC_EACH (column, profile->detect.present)
        if (enterprise_of(column->oid) == enterprise)
            return true;
    VEC_EACH (column, profile->detect.absent)
        if (enterprise_of(column->oid) == enterprise)
            return true;
    VEC_EACH (column, profile->columns)
        if (enterprise_of(column->oid) == enterprise)
            return true;
    return false;
}

static enum stage family_of(const struct profile *profile)
{
    enum stage family = STAGE_TRANSCEIVERS;

    VEC_EACH (layout, profile->layouts) {
        if (layout->kind == KIND_ONU || layout->kind == KIND_OLT)
            return STAGE_ACCESS;
        if (layout->kind != KIND_TRANSCEIVER)
            family = STAGE_OTHER;
    }
    return family;
}

static enum stage stage_of(const struct detector *detector, const struct profile *profile)
{
    /* A profile that has a sys_object_id or a sys_descr, and is still undecided, has passed it. */
    if (detector->probe_all || !profile->shipped || !vendor_of(profile) ||
        profile->detect.object_ids.n || profile->detect.description ||
        names_enterprise(profile, detector->enterprise))
        return STAGE_LIKELY;
    return family_of(profile);
}

static struct probe *find_probe(const struct detector *detector, struct oid oid)
{
    VEC_EACH (probe, detector->probes)
        if (probe->oid.n == oid.n && oid_starts_with(probe->oid, oid))
            return probe;
    return NULL;
}

/* Returns a mask with the bit 1 << presence set for each of the columns. */
static unsigned presences(const struct detector *detector, const struct column *columns, size_t n)
{
    unsigned mask = 0;

    for (size_t i = 0; i < n; i++) {
        const struct probe *probe = find_probe(detector, columns[i].oid);

        mask |= 1U << (probe ? probe->presence : PRESENCE_UNASKED);
    }
    return mask;
}

/* Applies oid_exists and oid_absent. */
static enum verdict judge_objects(const struct detector *detector, const struct detection *detect)
{
    unsigned present = presences(detector, detect->present.at, detect->present.n);
    unsigned absent = presences(detector, detect->absent.at, detect->absent.n);
    unsigned open = absent | (present & 1U << PRESENCE_YES ? 0 : present);

    if (present == 1U << PRESENCE_NO)
        return VERDICT_OBJECT_MISSING;
    if (open & 1U << PRESENCE_UNASKED)
        return VERDICT_NOT_PROBED;
    if (absent & 1U << PRESENCE_YES)
        return VERDICT_OBJECT_PRESENT;
    return open & 1U << PRESENCE_UNREAD ? VERDICT_UNREAD : VERDICT_MATCH;
}

static bool matches_object_id(const struct detection *detect, struct oid object_id)
{
    VEC_EACH (prefix, detect->object_ids)
        if (oid_starts_with(object_id, *prefix))
            return true;
    return detect->object_ids.n == 0;
}

/* Copies the value of a system column. The text is empty if the agent gave none. Returns the
 * verdict on a profile that the text does not suit: `mismatch`, unless the column is unread. */
static enum verdict system_text(const struct walk_table *table, size_t which, enum verdict mismatch,
                                char text[OID_TEXT_SIZE])
{
    const struct walk_table_column *column = &table->columns.at[which];
    struct value value = walk_table_value(table, column->cells.at);

    snprintf(text, OID_TEXT_SIZE, "%.*s", (int)value.length, value.octets);
    return column->coverage == COVERAGE_WHOLE ? mismatch : VERDICT_UNREAD;
}

/* Applies sys_object_id and sys_descr. */
static void read_system(struct detector *detector, const struct walk_table *table)
{
    char description[OID_TEXT_SIZE], id_text[OID_TEXT_SIZE];
    enum verdict other_description =
        system_text(table, DETECT_SYS_DESCR, VERDICT_OTHER_DESCRIPTION, description);
    enum verdict other_id =
        system_text(table, DETECT_SYS_OBJECT_ID, VERDICT_OTHER_OBJECT_ID, id_text);
    uint32_t arcs[OID_MAX_ARCS];
    struct oid object_id = { arcs, oid_parse(id_text, arcs) };

    detector->enterprise = enterprise_of(object_id);
    for (size_t i = 0; i < detector->profiles.n; i++) {
        const struct detection *detect = &detector->profiles.at[i]->detect;

        if (!matches_object_id(detect, object_id))
            detector->verdicts[i] = other_id;
        else if (detect->description && regexec(detect->description, description, 0, NULL, 0) != 0)
            detector->verdicts[i] = other_description;
    }
}

static void read_probes(struct detector *detector, const struct walk_table *table)
{
    struct probe *probe = detector->probes.at + detector->probes.n - table->columns.n;

    VEC_EACH (column, table->columns) {
        if (column->cells.n)
            probe->presence = PRESENCE_YES;
        else if (column->coverage == COVERAGE_WHOLE)
            probe->presence = PRESENCE_NO;
        probe++;
    }
}

void detector_read(struct detector *detector, const struct walk_table *table, bool aborted)
{
    if (detector->stage == STAGE_SYSTEM) {
        read_system(detector, table);
        detector->stage = STAGE_LIKELY;
    } else {
        read_probes(detector, table);
    }
    detector->aborted = aborted;
    for (size_t i = 0; i < detector->profiles.n; i++) {
        enum verdict *verdict = &detector->verdicts[i];

        if (*verdict == VERDICT_NOT_PROBED)
            *verdict = judge_objects(detector, &detector->profiles.at[i]->detect);
        if (*verdict == VERDICT_NOT_PROBED && aborted)
            *verdict = VERDICT_UNREAD;
    }
}

bool detect_yields_to(const struct profile *profile, const struct profile *other)
{
    VEC_EACH (name, profile->detect.yields_to)
        if (!strcmp(*name, other->name))
            return true;
    return false;
}

/* Returns true if a laser's current in the profile comes from that column. */
static bool reads_current(const struct profile *profile, struct oid column)
{
    VEC_EACH (layout, profile->layouts)
        VEC_EACH (laser, layout->lasers)
            if (laser->rows != NO_COLUMN &&
                !oid_compare(profile->columns.at[laser->rows].oid, column))
                return true;
    return false;
}

/* A user may have written a profile for transceivers before one was shipped. The shipped profile
 * would list the same lasers again, and could take their ids. */
static bool is_superseded_by(const struct profile *profile, const struct profile *other)
{
    if (!profile->shipped || other->shipped || family_of(profile) != STAGE_TRANSCEIVERS)
        return false;
    VEC_EACH (column, profile->columns)
        if (reads_current(profile, column->oid) && reads_current(other, column->oid))
            return true;
    return false;
}

enum verdict detector_verdict(const struct detector *detector, size_t position)
{
    const struct profile *profile = detector->profiles.at[position];

    if (detector->verdicts[position] != VERDICT_MATCH)
        return detector->verdicts[position];
    /* A profile also yields to one that may match once it has been read. */
    for (size_t i = 0; i < detector->profiles.n; i++)
        if ((detector->verdicts[i] == VERDICT_MATCH || detector->verdicts[i] == VERDICT_UNREAD) &&
            (detect_yields_to(profile, detector->profiles.at[i]) ||
             is_superseded_by(profile, detector->profiles.at[i])))
            return VERDICT_YIELDS;
    return VERDICT_MATCH;
}

static void plan_columns(struct detector *detector, const struct column *columns, size_t n,
                         struct walk_table *table)
{
    for (size_t i = 0; i < n; i++) {
        if (find_probe(detector, columns[i].oid))
            continue;
        VEC_PUSH(detector->probes, (struct probe){ columns[i].oid, PRESENCE_UNREAD });
        walk_table_add_column(table, &columns[i], true);
    }
}

static void plan_profile(struct detector *detector, size_t position, struct walk_table *table)
{
    const struct detection *detect = &detector->profiles.at[position]->detect;

    if (detector->verdicts[position] != VERDICT_NOT_PROBED)
        return;
    plan_columns(detector, detect->present.at, detect->present.n, table);
    plan_columns(detector, detect->absent.at, detect->absent.n, table);
}

/* Returns true if a match shows what equipment the agent is, so that no later stage is needed. A
 * standard MIB does not show that. A user's profile may only add a table to equipment that a
 * shipped profile reads, so it ends the search no sooner than its own family does. */
static bool is_identified(const struct detector *detector)
{
    for (size_t i = 0; i < detector->profiles.n; i++) {
        const struct profile *profile = detector->profiles.at[i];

        if (detector->verdicts[i] == VERDICT_MATCH && vendor_of(profile) &&
            (profile->shipped || family_of(profile) <= detector->stage))
            return true;
    }
    return false;
}

/* Plans what a matching profile makes necessary: the profiles that it yields to, and the other
 * profiles of its vendor, whom sysObjectID may not have named. */
static void plan_relatives(struct detector *detector, const struct profile *match,
                           struct walk_table *table)
{
    for (size_t i = 0; i < detector->profiles.n; i++) {
        const struct profile *other = detector->profiles.at[i];

        if (detect_yields_to(match, other) || names_enterprise(other, vendor_of(match)))
            plan_profile(detector, i, table);
    }
}

static void plan_stage(struct detector *detector, struct walk_table *table)
{
    for (size_t i = 0; i < detector->profiles.n; i++)
        if (detector->verdicts[i] == VERDICT_NOT_PROBED &&
            stage_of(detector, detector->profiles.at[i]) == detector->stage)
            plan_profile(detector, i, table);
}

/* Returns true if a profile that is still undecided could identify the agent in the likely stage.
 */
static bool has_likely_vendor(const struct detector *detector)
{
    for (size_t i = 0; i < detector->profiles.n; i++) {
        const struct profile *profile = detector->profiles.at[i];

        if (detector->verdicts[i] == VERDICT_NOT_PROBED && profile->shipped && vendor_of(profile) &&
            stage_of(detector, profile) == STAGE_LIKELY)
            return true;
    }
    return false;
}

bool detector_plan(struct detector *detector, struct walk_table *table)
{
    if (detector->aborted)
        return false;
    if (detector->stage == STAGE_SYSTEM) {
        for (size_t i = 0; i < COUNT(system_columns); i++)
            walk_table_add_column(table, &system_columns[i], true);
        return true;
    }

    /* If the likely stage cannot end the search, it shares its requests with the next stage. */
    bool merged = detector->stage == STAGE_LIKELY && !has_likely_vendor(detector);

    plan_stage(detector, table);
    while ((merged || !table->columns.n) && detector->stage + 1 < STAGES &&
           !is_identified(detector)) {
        detector->stage++;
        plan_stage(detector, table);
        merged = false;
    }
    if (table->columns.n)
        return true;
    for (size_t i = 0; i < detector->profiles.n; i++)
        if (detector_verdict(detector, i) == VERDICT_MATCH)
            plan_relatives(detector, detector->profiles.at[i], table);
    return table->columns.n > 0;
}
