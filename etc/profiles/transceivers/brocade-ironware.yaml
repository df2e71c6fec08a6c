# FOUNDRY-SN-SWITCH-GROUP-MIB. The index is ifIndex, followed by the lane in the lane table.
# Readings are text, such as "7.250 mA: Normal" or "N/A". A power is in dBm or in microwatts, as its
# text says. The module's own row is an aggregate of its lanes, so that row is used only where there
# are no lanes. The MIB has no limits.
name: brocade-ironware
description: Brocade and Ruckus IronWare transceivers
checked: mib
detect:
  oid_exists: [1.3.6.1.4.1.1991.1.1.3.3.6.1.4, 1.3.6.1.4.1.1991.1.1.3.3.10.1.5]
devices:
  - kind: transceiver
    optional: true
    where: {oid: 1.3.6.1.4.1.1991.1.1.3.3.10.1.5, invalid: [NA, N/A], exists: false}
    name: &name
      - {oid: 1.3.6.1.2.1.31.1.1.1.1}
      - {oid: 1.3.6.1.2.1.2.2.1.2}
      - {join: ["port ", {arc: 1}]}
    enabled: {oid: 1.3.6.1.2.1.2.2.1.7, values: [1]}
    serial: {oid: 1.3.6.1.4.1.1991.1.1.3.3.9.1.5}
    part: {oid: 1.3.6.1.4.1.1991.1.1.3.3.9.1.4}
    temperature: {oid: 1.3.6.1.4.1.1991.1.1.3.3.6.1.1}
    output_power:
      - {oid: 1.3.6.1.4.1.1991.1.1.3.3.6.1.2, match: '^([0-9.]+) *uW', scale: 0.001, unit: mW}
      - {oid: 1.3.6.1.4.1.1991.1.1.3.3.6.1.2, match: '^([-+0-9.]+) *dBm'}
    lasers:
      - current: {oid: 1.3.6.1.4.1.1991.1.1.3.3.6.1.4}

  - kind: transceiver
    optional: true
    index_length: 1
    where: {oid: 1.3.6.1.4.1.1991.1.1.3.3.10.1.5, invalid: [NA, N/A], exists: true}
    name: *name
    enabled: {oid: 1.3.6.1.2.1.2.2.1.7, values: [1]}
    serial: {oid: 1.3.6.1.4.1.1991.1.1.3.3.9.1.5}
    part: {oid: 1.3.6.1.4.1.1991.1.1.3.3.9.1.4}
    temperature: [{oid: 1.3.6.1.4.1.1991.1.1.3.3.6.1.1}, {oid: 1.3.6.1.4.1.1991.1.1.3.3.10.1.2}]
    output_power:
      - {oid: 1.3.6.1.4.1.1991.1.1.3.3.10.1.3, match: '^([0-9.]+) *uW', scale: 0.001, unit: mW}
      - {oid: 1.3.6.1.4.1.1991.1.1.3.3.10.1.3, match: '^([-+0-9.]+) *dBm'}
    lasers:
      - {each_row: true, optional: true, current: {oid: 1.3.6.1.4.1.1991.1.1.3.3.10.1.5}}
