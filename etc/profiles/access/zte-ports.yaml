# ZTE-AN-OPTICAL-MODULE-MIB. Its index is not ifIndex, so uplinks cannot be told from PON ports.
name: zte-ports
description: ZTE C300 and C320 port optics
checked: capture
detect:
  oid_exists: 1.3.6.1.4.1.3902.1082.30.40.2.4.1.5
devices:
  - kind: olt
    serial: {oid: 1.3.6.1.4.1.3902.1082.30.40.2.4.1.13}
    temperature: {oid: 1.3.6.1.4.1.3902.1082.30.40.2.4.1.8, scale: 0.001, invalid: [2147483647]}
    output_power: {oid: 1.3.6.1.4.1.3902.1082.30.40.2.4.1.3, scale: 0.001, invalid: [2147483647]}
    lasers:
      - current: {oid: 1.3.6.1.4.1.3902.1082.30.40.2.4.1.5, scale: 0.001, invalid: [2147483647]}
