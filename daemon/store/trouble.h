/* trouble.h: puts what is wrong with the store into words, for the `storage` alarm and the status.
 * Every text gives the cause and the way out. */
#ifndef TROUBLE_H
#define TROUBLE_H
#include "store/rescue.h"

/* All that is known to be wrong. A zeroed struct says that nothing is. */
struct trouble {
    struct fault write;       /* Why the latest changes are not safe on disk. */
    struct fault damage;      /* What the background check has found. */
    struct fault permissions; /* The open files still work, but could not be opened again. */
    struct fault state_file;

    enum displacement displacement; /* One that could not be made good. */
    bool is_lost;                   /* It never will be. */

    /* Where the last rescue has put the database, after what, and why not in its own directory. */
    enum refuge refuge;
    enum displacement refuge_from;
    struct fault refuge_fault;
};

struct trouble_report {
    const char *cause; /* For the alarm. NULL if nothing is wrong. */
    char *text;        /* The caller frees it. */
    bool may_pass;     /* A write has failed, and the next one may well succeed. */
};

/* Describes the worst trouble. `home` is the configured path, and `path` is where the database is.
 */
struct trouble_report trouble_describe(const struct trouble *trouble, const char *home,
                                       const char *path);

/* Describes a rescue that has put the database back at `home`. The caller frees the text. */
char *trouble_incident(const struct trouble *trouble, const char *home);

/* Returns the fault of a write after which no copy could be saved, because of `why`. */
struct fault trouble_of_failed_rescue(enum displacement displacement, bool is_lost,
                                      const struct fault *why);

#endif
