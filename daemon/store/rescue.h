/* rescue.h: saves a database whose files were taken away, by copying it through the connection that
 * still has them open. That takes long, so it is for the writer's thread. */
#ifndef RESCUE_H
#define RESCUE_H
#include "store/fault.h"
#include "store/watch.h"

/* The places for the copy, in the order in which they are tried. */
enum refuge {
    REFUGE_NONE,      /* No copy was saved. */
    REFUGE_HOME,      /* The configured path, unless somebody's file is there. */
    REFUGE_BESIDE,    /* That path followed by ".rescued". */
    REFUGE_TEMPORARY, /* A new directory in $TMPDIR or /var/tmp. */
};

struct rescue {
    enum refuge refuge;
    char *path;         /* Of the copy, or NULL. The caller frees it. */
    struct fault fault; /* Why the database's own directory could not take the copy. */
    bool is_hopeless;   /* The connection no longer has all of the data. */
};

/* `home` is the configured path. Once a copy is saved, the connection must not write again. */
struct rescue rescue_database(struct database *db, const struct watch *watch,
                              enum displacement displacement, const char *home);

#endif
