/* snmp_columns.h: the columns of an inventory that say how to reach an agent over SNMP. */
#ifndef CONFIG_SNMP_COLUMNS_H
#define CONFIG_SNMP_COLUMNS_H
#include "config/credentials.h"

enum snmp_column {
    COLUMN_VERSION,
    COLUMN_PORT,
    COLUMN_COMMUNITY,
    COLUMN_COMMUNITY_FILE,
    COLUMN_USERNAME,
    COLUMN_CONTEXT,
    COLUMN_SECURITY_LEVEL,
    COLUMN_AUTH_PROTOCOL,
    COLUMN_AUTH_PASSWORD,
    COLUMN_AUTH_PASSWORD_FILE,
    COLUMN_PRIV_PROTOCOL,
    COLUMN_PRIV_PASSWORD,
    COLUMN_PRIV_PASSWORD_FILE,
    SNMP_COLUMNS
};

struct snmp_heading {
    enum snmp_column column; /* SNMP_COLUMNS if the heading names none of them */

    /* The heading is a plain "version", "port", "user" or "context". It may as well mean the
     * firmware, a port of a switch or an SSH login. */
    bool ambiguous;
};

/* Recognises the spellings of NetBox, LibreNMS, Zabbix and people: "cf_snmp_community", "snmpver",
 * "{$SNMP_COMMUNITY}", "SNMPv3 User". */
struct snmp_heading snmp_columns_recognise(const char *heading);

/* Returns the SNMP version that a cell states, as the config spells it, or NULL. */
const char *snmp_columns_version(const char *cell);

/* Returns the port that a cell states, or 0. */
uint16_t snmp_columns_port(const char *cell);

/* Returns the credentials of a row, in the arena, or NULL on an error. `cells` has NULL for each
 * empty cell. A row that has no community and no user takes those of `fallback`. */
const struct credentials *snmp_columns_credentials(const char *const cells[SNMP_COLUMNS],
                                                   const struct credentials *fallback,
                                                   struct place place, struct arena *arena,
                                                   struct diag *err);

#endif
