/* usm.h: SNMPv3's keys and clock for one agent (RFC 3414).
 *
 * net-snmp keeps users and clocks in global lists that are slow at scale, and that mix up agents
 * which share an engine ID. So each agent keeps its own, and lends them for one message. */
#ifndef USM_H
#define USM_H
#include <stdint.h>

#include "config/credentials.h"

/* Zeroed until the agent's engine is discovered. */
struct usm {
    struct usmUser *user; /* holds the engine ID and the localised keys */
    unsigned boots, time;
    int64_t time_read_at; /* monotonic */
};

/* Makes the keys for this engine, unless they are already its own. */
void usm_adopt_engine(struct usm *usm, const struct credentials *credentials,
                      const unsigned char *engine, size_t length);
bool usm_is_engine(const struct usm *usm, const unsigned char *engine, size_t length);
void usm_forget(struct usm *usm);

/* Gives this process an engine of its own, which informs are sent to and traps come from. */
void usm_start_engine(const unsigned char *id, size_t length);
struct usm usm_own(const struct credentials *credentials);

/* Every lend is followed by a take_back before any other SNMP message is handled. */
void usm_lend(const struct usm *usm, bool with_clock);
void usm_take_back(const struct usm *usm);

/* While lent: notes the clock that the message just parsed gave for the engine. */
void usm_note_clock(struct usm *usm);

int usm_security_level(const struct credentials *credentials);

/* Forgets the keys made from passwords, which are kept because each takes milliseconds. */
void usm_forget_passwords(void);

#endif
