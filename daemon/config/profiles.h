/* profiles.h: loads the shipped profiles, and those that the config names. */
#ifndef CONFIG_PROFILES_H
#define CONFIG_PROFILES_H
#include "config/config.h"

/* `configured` is the config's `profiles` node, and may be NULL. A configured profile replaces a
 * shipped one of the same name. */
void profiles_load(struct config *config, const struct yaml *configured, struct diag *err);

#endif
