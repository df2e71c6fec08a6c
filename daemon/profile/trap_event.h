/* trap_event.h: uses an agent's profiles to work out what a trap says about its devices. */
#ifndef TRAP_EVENT_H
#define TRAP_EVENT_H
#include "profile/discovery.h"

/* A trap or an inform of any SNMP version. */
struct trap {
    struct oid oid; /* The value of snmpTrapOID.0, or its equivalent for SNMPv1. */
    LIST(const struct varbind) varbinds;
};

struct trap_event {
    const struct trap_layout *layout; /* NULL if no profile lists the trap. */
    struct device *device;            /* NULL if the trap does not identify a known device. */
    struct observation observation;   /* The state and the end of life, if the trap gives them. */
};

/* Returns true if one of the profiles lists the trap as reporting or withdrawing an end of life. */
bool trap_is_end_of_life(struct profile_list profiles, struct oid trap);

/* Decodes a trap into *out. The observation points to out->device, so *out must not be moved. */
void trap_event_read(const struct discovery *discovery, const struct trap *trap,
                     struct trap_event *out);

#endif
