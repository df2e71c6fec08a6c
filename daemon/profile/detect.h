/* detect.h: which profiles fit an agent? */
#ifndef DETECT_H
#define DETECT_H
#include "profile/profile.h"

struct profile_list {
    const struct profile **at;
    size_t n;
};

enum verdict {
    VERDICT_MATCH,
    VERDICT_UNDETECTABLE,
    VERDICT_OTHER_OBJECT_ID,
    VERDICT_OTHER_DESCRIPTION,
    VERDICT_OBJECT_MISSING,
    VERDICT_OBJECT_PRESENT,
    VERDICT_YIELDS,
    VERDICT_UNREAD, /* the walk broke off before it could be told */
};

/* Fills an empty sheet with the columns to walk. The first two are sysDescr and sysObjectID. */
void detect_plan(struct profile_list profiles, struct walk_table *table);

/* Gives a verdict on each profile, from the sheet once it is walked. */
void detect_judge(struct profile_list profiles, const struct walk_table *table,
                  enum verdict *verdicts);

#endif
