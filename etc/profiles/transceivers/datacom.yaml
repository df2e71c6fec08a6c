# DMswitch-MIB. The index is ifIndex. The table has each reading twice, as text and as a number, and
# this profile reads the numbers. The table has no limits and no serial.
name: datacom
description: Datacom DmSwitch transceivers
checked: mib
detect:
  oid_exists: 1.3.6.1.4.1.3709.3.5.201.1.28.1.1.11
devices:
  - kind: transceiver
    optional: true
    name:
      - {oid: 1.3.6.1.2.1.31.1.1.1.1, match: '.*[^0-9].*'}
      - {join: ["port ", {arc: 1}]}
    enabled: {oid: 1.3.6.1.2.1.2.2.1.7, values: [1]}
    temperature: {oid: 1.3.6.1.4.1.3709.3.5.201.1.28.1.1.7}
    output_power: {oid: 1.3.6.1.4.1.3709.3.5.201.1.28.1.1.10, scale: 0.1}
    lasers:
      - current: {oid: 1.3.6.1.4.1.3709.3.5.201.1.28.1.1.11, scale: 0.1}
