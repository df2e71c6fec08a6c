#include "snmp/netsnmp.h"

#include <stdbool.h>
#include <stdlib.h>

#include "base/alloc.h"

void netsnmp_start(void)
{
    static const int disabled_features[] = {
        NETSNMP_DS_LIB_DONT_READ_CONFIGS,       NETSNMP_DS_LIB_DONT_PERSIST_STATE,
        NETSNMP_DS_LIB_DISABLE_PERSISTENT_LOAD, NETSNMP_DS_LIB_DISABLE_PERSISTENT_SAVE,
        NETSNMP_DS_LIB_DONT_LOAD_HOST_FILES,
    };
    static bool started;

    if (started)
        return;
    started = true;
    for (size_t i = 0; i < COUNT(disabled_features); i++)
        netsnmp_ds_set_boolean(NETSNMP_DS_LIBRARY_ID, disabled_features[i], 1);
    setenv("MIBS", "", 1);
    unsetenv("MIBFILES");
    unsetenv("SNMPCONFPATH");
    unsetenv("SNMP_PERSISTENT_DIR");
    netsnmp_set_mib_directory("");
    set_persistent_directory("/dev/null");
    set_configuration_directory("/dev/null");
    /* The library logs parse errors, which would let anyone who sends a datagram fill our log. */
    netsnmp_register_loghandler(NETSNMP_LOGHANDLER_NONE, LOG_DEBUG);
    init_snmp("lifetimed");
}
