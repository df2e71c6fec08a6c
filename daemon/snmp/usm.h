/* usm.h: the state of SNMPv3's User-based Security Model (RFC 3414) for one agent: its engine ID,
 * the keys localised to that engine, and its engine boots and time.
 *
 * net-snmp keeps users and engine times in global lists. Those are slow with many agents, and they
 * confuse agents that share an engine ID. So each agent keeps its own state, which is installed in
 * the library's lists only while one message is built or parsed. */
#ifndef USM_H
#define USM_H
#include <stdint.h>

#include "config/credentials.h"

/* All zero until the agent's engine ID has been discovered. */
struct usm {
    struct usmUser *user; /* Holds the engine ID and the localised keys. */
    unsigned boots;       /* snmpEngineBoots. */
    unsigned time;        /* snmpEngineTime, in seconds, as it was at time_read_at. */
    int64_t time_read_at; /* Monotonic. It is 0 while boots and time are unknown. */
};

/* Localises the keys to this engine ID, and forgets any other engine. Does nothing if the state
 * already belongs to this engine. */
void usm_set_engine(struct usm *usm, const struct credentials *credentials,
                    const unsigned char *engine, size_t length);

/* Returns true if the state belongs to this engine ID. */
bool usm_is_engine(const struct usm *usm, const unsigned char *engine, size_t length);

/* Frees the keys and zeroes the state, so that the next request starts with discovery. */
void usm_forget(struct usm *usm);

/* Sets the ID of this process's own engine, which is authoritative for the informs that we receive
 * and for the traps that we send. */
void usm_start_engine(const unsigned char *id, size_t length);

/* Returns the state of our own engine for these credentials. Release it with usm_forget(). */
struct usm usm_local(const struct credentials *credentials);

/* Installs the user in the library, and with `with_clock` also the engine boots and time. Call
 * usm_uninstall() before any other SNMP message is handled. */
void usm_install(const struct usm *usm, bool with_clock);

/* Removes the user, and every cached engine time, from the library. */
void usm_uninstall(const struct usm *usm);

/* Saves the engine boots and time of the message just parsed. The state must still be installed. */
void usm_save_clock(struct usm *usm);

/* Returns the SNMP_SEC_LEVEL_ constant that the credentials' passwords imply. */
int usm_security_level(const struct credentials *credentials);

/* Empties the cache of master keys. They are cached because deriving one from a password takes
 * milliseconds. */
void usm_free_master_keys(void);

#endif
