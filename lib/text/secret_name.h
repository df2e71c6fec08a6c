/* secret_name.h: tells from the name of a column or a key whether its values are secrets. */
#ifndef TEXT_SECRET_NAME_H
#define TEXT_SECRET_NAME_H
#include <stdbool.h>

/* Returns true for names such as "SNMP Community", "authpass", "apiKey" and "enable_secret", and
 * false for "key_account", "bypass" and "password_changed". Letter case does not matter, so a name
 * gives the same answer after it has been put in lower case. In doubt, a name is a secret's. */
bool secret_name(const char *name);

#endif
