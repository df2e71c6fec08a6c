/* detect.h: finds the profiles that match an agent, with as few requests as it can.
 *
 * Detection runs in stages, and each stage is one walk:
 *
 *     struct detector *detector = detector_new(profiles, false);
 *     while (detector_plan(detector, &table)) {
 *         ...walk the table...
 *         detector_read(detector, &table, aborted);
 *         walk_table_free(&table);
 *     }
 */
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
    VERDICT_NOT_PROBED,        /* Another vendor's profile matched in an earlier stage. */
};

/* The columns of the first stage's table. */
enum { DETECT_SYS_DESCR, DETECT_SYS_OBJECT_ID };

struct detector;

/* Starts a detection. The profiles must outlive it. With `probe_all`, the second stage probes every
 * profile that sysDescr and sysObjectID do not rule out. */
struct detector *detector_new(struct profile_list profiles, bool probe_all);

/* Accepts NULL. */
void detector_free(struct detector *detector);

/* Fills an empty table with the next stage's columns. Returns false if detection is over. */
bool detector_plan(struct detector *detector, struct walk_table *table);

/* Takes the answers from the table that was last planned. If the walk was `aborted`, detection is
 * over, and the profiles that are still undecided count as unread. */
void detector_read(struct detector *detector, const struct walk_table *table, bool aborted);

/* Returns the verdict on the profile at this position of the list, once detection is over. */
enum verdict detector_verdict(const struct detector *detector, size_t position);

/* Returns true if a profile is detected by standard MIBs alone. */
bool detect_is_standard(const struct profile *profile);

/* Returns true if a profile's yields_to names the other profile. */
bool detect_yields_to(const struct profile *profile, const struct profile *other);

#endif
