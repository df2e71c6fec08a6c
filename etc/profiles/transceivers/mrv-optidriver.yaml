# NBS-CMMC-MIB. The index is chassis.slot.port, and column 43 gives the port's ifIndex. Ports without
# a laser read -1 for the current and -2147483648 for the rest. The MIB has no limits.
name: mrv-optidriver
description: MRV OptiDriver transceivers
checked: capture
detect:
  oid_exists: 1.3.6.1.4.1.629.200.8.1.1.33
devices:
  - kind: transceiver
    optional: true
    name:
      - {oid: 1.3.6.1.4.1.629.200.8.1.1.21, match: '.*[^0-9].*', invalid: [N/A]}
      - {join: ["port ", {arc: 1}, ".", {arc: 2}, ".", {arc: 3}]}
    enabled: {oid: 1.3.6.1.2.1.2.2.1.7, index: {oid: 1.3.6.1.4.1.629.200.8.1.1.43}, values: [1]}
    serial: {oid: 1.3.6.1.4.1.629.200.8.1.1.28}
    part: {oid: 1.3.6.1.4.1.629.200.8.1.1.42}
    temperature: {oid: 1.3.6.1.4.1.629.200.8.1.1.30, invalid: [-2147483648]}
    output_power: {oid: 1.3.6.1.4.1.629.200.8.1.1.31, scale: 0.001, invalid: [-2147483648]}
    lasers:
      - current: {oid: 1.3.6.1.4.1.629.200.8.1.1.33, scale: 0.001, invalid: [-1]}
