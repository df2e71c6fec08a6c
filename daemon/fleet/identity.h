/* identity.h: which unit is in which position.
 *
 * History follows the serial. Two positions that are both present are never one unit, since the
 * amplifiers on one card share a serial. */
#ifndef IDENTITY_H
#define IDENTITY_H
#include "fleet/fleet.h"

/* Puts a unit with no past into an empty position. */
void identity_install(struct fleet *fleet, struct device *device, int64_t now);

/* Moves units to where a poll's serials show them, and records replacements. Each observation's
 * device must be known, and its presence up to date. */
void identity_update(struct fleet *fleet, const struct observation *observations, size_t n,
                     int64_t now);

/* True if one of the unit's lasers has failed. */
bool identity_has_failed(const struct unit *unit);

/* Closes the life of the device's unit on an operator's word, and starts another's. If a new serial
 * has just shown the replacement, it adds to that record instead. */
const struct replacement *identity_replace(struct fleet *fleet, struct device *device, bool failed,
                                           const char *actor, const char *reason, int64_t now);

/* Takes a unit out of its position, if it is in one, and leaves one with no past there. */
void identity_vacate(struct fleet *fleet, struct unit *unit, int64_t now);

/* Moves a unit into a position, whose present unit, if any, is set aside. */
void identity_move(struct fleet *fleet, struct unit *unit, struct device *to, int64_t now);

/* Records that, by imported history, a unit was in the position before another. Its model is the
 * position's if that is NULL. */
void identity_precede(struct fleet *fleet, struct device *device, struct unit *old,
                      const char *model, struct unit *fresh, int64_t time);

/* A unit has stopped being present. If its serial has turned up elsewhere since `last_present`,
 * then it moved there, and that position's agent merely happened to be polled first. */
void identity_follow(struct fleet *fleet, struct unit *unit, int64_t last_present, int64_t now);

#endif
