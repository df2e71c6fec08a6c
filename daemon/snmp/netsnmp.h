/* netsnmp.h: includes net-snmp's headers in the order that they need, and initialises it. */
#ifndef NETSNMP_H
#define NETSNMP_H

#include <net-snmp/net-snmp-config.h>

#include <net-snmp/net-snmp-includes.h>

/* Initialises the library for use as a codec only: it reads no MIB or config file, and writes no
 * file or log. Calls after the first do nothing. */
void netsnmp_start(void);

#endif
