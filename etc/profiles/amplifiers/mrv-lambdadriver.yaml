# OADWDM-MIB. The index is the slot. The card's module type is only a class, such as booster or
# pre-amplifier, so it is not read as a part number.
name: mrv-lambdadriver
description: MRV LambdaDriver amplifier cards, with their maximum current
checked: mib
detect:
  oid_exists: 1.3.6.1.4.1.6926.1.41.12.2.1.9
devices:
  - kind: edfa
    name: {join: ["slot ", {arc: 1}]}
    state: {oid: 1.3.6.1.4.1.6926.1.41.12.2.1.31, on_values: [2], reduced_values: [4], off_values: [3]}
    serial: {oid: 1.3.6.1.4.1.6926.1.41.12.2.1.6}
    temperature: {oid: 1.3.6.1.4.1.6926.1.41.12.2.1.7, scale: 0.1}
    input_power: {oid: 1.3.6.1.4.1.6926.1.41.12.2.1.13, scale: 0.01}
    output_power: {oid: 1.3.6.1.4.1.6926.1.41.12.2.1.14, scale: 0.01}
    lasers:
      - current: {oid: 1.3.6.1.4.1.6926.1.41.12.2.1.9, scale: 0.1}
        max: {oid: 1.3.6.1.4.1.6926.1.41.12.2.1.10, scale: 0.1}
      - current: {oid: 1.3.6.1.4.1.6926.1.41.12.2.1.11, scale: 0.1}
        max: {oid: 1.3.6.1.4.1.6926.1.41.12.2.1.12, scale: 0.1}
        optional: true
