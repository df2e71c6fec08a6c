/* netsnmp.h: the library's headers, in the order that they need. */
#ifndef NETSNMP_H
#define NETSNMP_H

#include <net-snmp/net-snmp-config.h>

#include <net-snmp/net-snmp-includes.h>

/* Starts the library as a codec alone: it reads no MIB or config file, and writes nothing. */
void netsnmp_start(void);

#endif
