# IPI-CMM-CHASSIS-MIB. A module's index is unit.module, and a lane's is unit.module.lane.
# The module's number is no ifIndex, and the port that it serves depends on the hardware.
# The MIB calls the lower limit "critical" and the higher limit "alert".
name: ipinfusion-ocnos
description: IP Infusion OcNOS transceivers
checked: capture
detect:
  oid_exists: 1.3.6.1.4.1.36673.100.1.2.3.1.12
devices:
  - kind: transceiver
    optional: true
    index_length: 2
    name: {join: ["module ", {arc: 2}]}
    serial: {oid: 1.3.6.1.4.1.36673.100.1.2.2.1.35}
    part: {oid: 1.3.6.1.4.1.36673.100.1.2.2.1.28}
    temperature: {oid: 1.3.6.1.4.1.36673.100.1.2.3.1.2, scale: 0.01, invalid: &no-reading [-100001, -100002]}
    output_power: {oid: 1.3.6.1.4.1.36673.100.1.2.3.1.17, scale: 0.001, invalid: *no-reading}
    lasers:
      - each_row: true
        optional: true
        current: {oid: 1.3.6.1.4.1.36673.100.1.2.3.1.12, scale: 0.001, invalid: *no-reading}
        threshold: {oid: 1.3.6.1.4.1.36673.100.1.2.3.1.16, scale: 0.001, invalid: *no-reading}
        max: {oid: 1.3.6.1.4.1.36673.100.1.2.3.1.14, scale: 0.001, invalid: *no-reading}
