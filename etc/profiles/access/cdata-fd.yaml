# FD-ONU-MIB. An index is slot.olt.onu. Its optics state no units, and are left out.
name: cdata-fd
description: Older C-Data FD EPON ONUs; no current
checked: mib
detect:
  oid_exists: 1.3.6.1.4.1.34592.1.3.4.1.1.11
  oid_absent: 1.3.6.1.4.1.17409.2.3.4.1.1.8
devices:
  - kind: onu
    where: {oid: 1.3.6.1.4.1.34592.1.3.4.1.1.11, except: [1]} # notPresent
    state: {oid: 1.3.6.1.4.1.34592.1.3.4.1.1.11, on_values: [3, 4, 5]}
