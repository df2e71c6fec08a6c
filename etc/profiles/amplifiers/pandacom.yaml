# SPEED-AMP-MIB. The index is the slot. speedAmpDevMode gives the state, and is 0 for a slot without
# an amplifier. The card's type is only a code, so it is not read as a part number.
name: pandacom
description: Pan Dacom SPEED amplifiers
checked: mib
detect:
  oid_exists: 1.3.6.1.4.1.3652.3.5.1.10.1.4
devices:
  - kind: edfa
    where: {oid: 1.3.6.1.4.1.3652.3.5.1.10.1.6, except: [0]}
    name: {join: ["slot ", {arc: 1}]}
    state: {oid: 1.3.6.1.4.1.3652.3.5.1.10.1.6, on_values: [3, 4, 6], off_values: [5]}
    serial: {oid: 1.3.6.1.4.1.3652.3.5.1.9.1.3}
    temperature: {oid: 1.3.6.1.4.1.3652.3.5.1.10.1.11}
    input_power: {oid: 1.3.6.1.4.1.3652.3.5.1.10.1.12, scale: 0.01}
    output_power: {oid: 1.3.6.1.4.1.3652.3.5.1.10.1.13, scale: 0.01}
    lasers:
      - current: {oid: 1.3.6.1.4.1.3652.3.5.1.10.1.4, scale: 0.1}
