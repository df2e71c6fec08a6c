# FD-ONU-MIB. An ONU's index is slot.olt.onu.
# The MIB states no units for the optics. Another poller reads the powers and the voltage in the
# units of SFF-8472, so the current and the temperature are taken to be in those units too.
name: cdata-fd
description: Older C-Data FD EPON ONUs
checked: mib
detect:
  oid_exists: 1.3.6.1.4.1.34592.1.3.4.1.1.11
  oid_absent: 1.3.6.1.4.1.17409.2.3.4.1.1.8 # The cdata profile lists these ONUs.
devices:
  - kind: onu
    where: {oid: 1.3.6.1.4.1.34592.1.3.4.1.1.11, except: [1]} # notPresent
    name: {join: [{arc: 1}, "/", {arc: 2}, ":", {arc: 3}]}
    state: {oid: 1.3.6.1.4.1.34592.1.3.4.1.1.11, on_values: [3, 4, 5]}
    serial: {oid: 1.3.6.1.4.1.34592.1.3.4.1.1.3}
    temperature:
      oid: 1.3.6.1.4.1.34592.1.3.4.1.1.40
      signed16: true
      scale: 0.00390625
      invalid: [0, 65535]
      inferred: true
    output_power:
      {oid: 1.3.6.1.4.1.34592.1.3.4.1.1.37, scale: 0.0001, unit: mW, invalid: [0, 65535], inferred: true}
    lasers:
      - current: {oid: 1.3.6.1.4.1.34592.1.3.4.1.1.39, scale: 0.002, invalid: [0, 65535], inferred: true}
