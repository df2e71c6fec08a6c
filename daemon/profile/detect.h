/* detect.h: finds the profiles that match an agent.
 *
 * The caller plans a walk with detect_plan(), runs it, and passes the table to detect_match(). */
#ifndef DETECT_H
#define DETECT_H
#include "profile/profile.h"

struct profile_list {
    const struct profile **at;
    size_t n;
};

/* Whether a profile matches, or else which key of its `detect` section rules it out. */
enum verdict {
    VERDICT_MATCH,
    VERDICT_UNDETECTABLE,      /* The profile is used only where the config names it. */
    VERDICT_OTHER_OBJECT_ID,   /* sys_object_id */
    VERDICT_OTHER_DESCRIPTION, /* sys_descr */
    VERDICT_OBJECT_MISSING,    /* oid_exists */
    VERDICT_OBJECT_PRESENT,    /* oid_absent */
    VERDICT_YIELDS,            /* yields_to */
    VERDICT_UNREAD,            /* The walk stopped before it had the objects that decide. */
};

/* Fills an empty table with the columns to walk. The first two are sysDescr and sysObjectID. */
void detect_plan(struct profile_list profiles, struct walk_table *table);

/* Sets verdicts[i] for each profiles.at[i]. The table must have been planned for the same list, and
 * then walked. */
void detect_match(struct profile_list profiles, const struct walk_table *table,
                  enum verdict *verdicts);

#endif
