# HH3C-TRANSCEIVER-INFO-MIB. The index is ifIndex, followed by the lane in the channel table. The
# module's own row is used only where there are no lanes. Currents are in 0.01 mA, but their limits are
# in µA. 2147483647 is no reading. Older releases have no limits and no part number.
name: h3c-comware
description: H3C and HPE Comware transceivers
checked: capture
detect:
  oid_exists: [1.3.6.1.4.1.25506.2.70.1.1.1.17, 1.3.6.1.4.1.25506.2.70.1.2.1.5]
devices:
  - kind: transceiver
    optional: true
    where: {oid: 1.3.6.1.4.1.25506.2.70.1.2.1.5, invalid: [2147483647], exists: false}
    name: &name
      - {oid: 1.3.6.1.2.1.31.1.1.1.1}
      - {oid: 1.3.6.1.2.1.2.2.1.2}
      - {join: ["port ", {arc: 1}]}
    enabled: {oid: 1.3.6.1.2.1.2.2.1.7, values: [1]}
    serial: {oid: 1.3.6.1.4.1.25506.2.70.1.1.1.5}
    part: {oid: 1.3.6.1.4.1.25506.2.70.1.1.1.49}
    temperature: {oid: 1.3.6.1.4.1.25506.2.70.1.1.1.15, invalid: [2147483647]}
    output_power: {oid: 1.3.6.1.4.1.25506.2.70.1.1.1.9, scale: 0.01, invalid: [2147483647]}
    lasers:
      - current: {oid: 1.3.6.1.4.1.25506.2.70.1.1.1.17, scale: 0.01, invalid: [2147483647]}
        threshold: {oid: 1.3.6.1.4.1.25506.2.70.1.1.1.28, scale: 0.001, invalid: [2147483647]}
        max: {oid: 1.3.6.1.4.1.25506.2.70.1.1.1.26, scale: 0.001, invalid: [2147483647]}

  - kind: transceiver
    optional: true
    index_length: 1
    where: {oid: 1.3.6.1.4.1.25506.2.70.1.2.1.5, invalid: [2147483647], exists: true}
    name: *name
    enabled: {oid: 1.3.6.1.2.1.2.2.1.7, values: [1]}
    serial: {oid: 1.3.6.1.4.1.25506.2.70.1.1.1.5}
    part: {oid: 1.3.6.1.4.1.25506.2.70.1.1.1.49}
    temperature:
      - {oid: 1.3.6.1.4.1.25506.2.70.1.1.1.15, invalid: [2147483647]}
      - {oid: 1.3.6.1.4.1.25506.2.70.1.2.1.4, invalid: [2147483647]}
    output_power: {oid: 1.3.6.1.4.1.25506.2.70.1.2.1.2, scale: 0.01, invalid: [2147483647]}
    lasers:
      - each_row: true
        optional: true
        current: {oid: 1.3.6.1.4.1.25506.2.70.1.2.1.5, scale: 0.01, invalid: [2147483647]}
        threshold: {oid: 1.3.6.1.4.1.25506.2.70.1.1.1.28, scale: 0.001, invalid: [2147483647]}
        max:
          - {oid: 1.3.6.1.4.1.25506.2.70.1.2.1.6, scale: 0.001, invalid: [0, 2147483647]}
          - {oid: 1.3.6.1.4.1.25506.2.70.1.1.1.26, scale: 0.001, invalid: [2147483647]}
