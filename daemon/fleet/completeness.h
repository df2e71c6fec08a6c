/* completeness.h: whether the polls of an agent deliver all of its devices and currents. */
#ifndef COMPLETENESS_H
#define COMPLETENESS_H
#include <stdbool.h>
#include <stdint.h>

enum { POLLS_UNTIL_INCOMPLETE = 3 };

/* What an answered poll has failed to read. Descriptions, names and part numbers do not count. */
struct poll_losses {
    uint32_t states;   /* How many devices lack their state or their serial. */
    uint32_t currents; /* How many devices lack a current that was due. */
    uint32_t by_edit;  /* How many devices have lacked a current since an edit of a profile. */
    uint32_t vanished; /* How many devices the agent had, if its tables now have none. */
    bool rows;         /* A table of devices was not read to its end, so devices may be missing. */
};

/* The losses in one series of polls. It is not stored, so it starts zeroed with the daemon. */
struct loss_streak {
    struct poll_losses latest; /* Those of the last poll that had any. */
    uint8_t polls;             /* How many polls in a row had losses, up to the number above. */
    bool was_complete;         /* Some poll of the series has had none. */
};

/* Currents are read less often than states, so each has its own series. Otherwise the good polls of
 * the states would hide that the currents are never read. */
struct completeness {
    struct loss_streak every_poll; /* It leaves out the losses of currents. */
    struct loss_streak full_polls; /* The polls that read the currents too. */
};

static inline bool poll_has_losses(struct poll_losses losses)
{
    return losses.states || losses.currents || losses.by_edit || losses.vanished || losses.rows;
}

#endif
