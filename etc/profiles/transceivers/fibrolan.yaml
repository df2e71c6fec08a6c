# FIBROLAN-SFP-MIB. An index is an ifIndex. The current is in whole mA, and the MIB has no limits.
name: fibrolan
description: Fibrolan Falcon transceivers
checked: mib
detect:
  oid_exists: 1.3.6.1.4.1.4467.1000.50.1.2.1.4
devices:
  - kind: transceiver
    optional: true
    where: # The module is unplugged if bit 1 of flSfpAlarmStatus is set.
      any:
        - {oid: 1.3.6.1.4.1.4467.1000.50.1.2.1.4, above: 0}
        - {oid: 1.3.6.1.4.1.4467.1000.50.1.2.1.6, bits: [1, 1], except: [1]}
    name:
      - {oid: 1.3.6.1.2.1.31.1.1.1.1, match: ".*[^0-9].*"}
      - {join: ["port ", {oid: 1.3.6.1.2.1.31.1.1.1.1}]}
      - {join: ["port ", {arc: 1}]}
    enabled: {oid: 1.3.6.1.2.1.2.2.1.7, values: [1]}
    serial: {oid: 1.3.6.1.4.1.4467.1000.50.1.1.1.3}
    part: {oid: 1.3.6.1.4.1.4467.1000.50.1.1.1.2}
    temperature: {oid: 1.3.6.1.4.1.4467.1000.50.1.2.1.3, when: {oid: 1.3.6.1.4.1.4467.1000.50.1.2.1.4, above: 0}}
    output_power: {oid: 1.3.6.1.4.1.4467.1000.50.1.2.1.2, scale: 0.001, unit: mW, invalid: [0]}
    lasers:
      - current: {oid: 1.3.6.1.4.1.4467.1000.50.1.2.1.4}
