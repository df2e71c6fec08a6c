# Axos-Ont-MIB and Axos-Card-MIB. The dying-gasp flag is not read: it stays set on working ONTs.
name: calix-axos
description: Calix AXOS ports, and ONTs without a current
checked: mib
detect:
  oid_exists: [1.3.6.1.4.1.6321.1.2.4.2.6.1.1.4, 1.3.6.1.4.1.6321.1.2.4.2.4.2.1.5]
devices:
  - kind: onu
    state: {oid: 1.3.6.1.4.1.6321.1.2.4.2.6.1.1.4, on_values: [1, 2]}
    description: {oid: 1.3.6.1.4.1.6321.1.2.4.2.6.1.1.2}
    output_power: {oid: 1.3.6.1.4.1.6321.1.2.4.2.6.1.1.7, scale: 0.0001, unit: mW, invalid: [0]}

  - kind: olt
    prefix: port
    description: {oid: 1.3.6.1.2.1.31.1.1.1.1}
    temperature: {oid: 1.3.6.1.4.1.6321.1.2.4.2.4.2.1.4, scale: 0.001, invalid: [0]}
    lasers:
      - current: {oid: 1.3.6.1.4.1.6321.1.2.4.2.4.2.1.5, scale: 0.001, invalid: [0]}
