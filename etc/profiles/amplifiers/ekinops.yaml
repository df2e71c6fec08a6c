# Each type of card has a subtree, which "slots" stands for here. A chassis picks the card by a
# number at the end of the community, so list each card as an agent with its own credentials.
name: ekinops
description: Ekinops amplifier cards
checked: mib
detect:
  oid_exists:
    - 1.3.6.1.4.1.20044.61.3.3.48
    - 1.3.6.1.4.1.20044.62.3.3.48
    - 1.3.6.1.4.1.20044.9.3.3.40
    - 1.3.6.1.4.1.20044.23.3.3.40
    - 1.3.6.1.4.1.20044.36.3.3.40
    - 1.3.6.1.4.1.20044.51.3.3.40
    - 1.3.6.1.4.1.20044.55.3.3.40
devices:
  - kind: edfa
    prefix: pre
    slots: [61, 62]
    temperature: {oid: 1.3.6.1.4.1.20044.*.3.1.80, signed16: true, scale: 0.00390625}
    output_power: {oid: 1.3.6.1.4.1.20044.*.3.2.33, scale: 0.005, offset: -163.84}
    input_power: {oid: 1.3.6.1.4.1.20044.*.3.2.34, scale: 0.005, offset: -163.84}
    lasers:
      - current: {oid: 1.3.6.1.4.1.20044.*.3.2.32, scale: 0.01}

  - kind: edfa
    prefix: line
    slots: [61, 62]
    temperature: {oid: 1.3.6.1.4.1.20044.*.3.1.80, signed16: true, scale: 0.00390625}
    output_power: {oid: 1.3.6.1.4.1.20044.*.3.3.49, scale: 0.005, offset: -163.84}
    input_power: {oid: 1.3.6.1.4.1.20044.*.3.3.50, scale: 0.005, offset: -163.84}
    lasers:
      - current: {oid: 1.3.6.1.4.1.20044.*.3.3.48, scale: 0.01}

  - kind: edfa
    prefix: line
    slots: [9, 23, 36, 51, 55]
    temperature: {oid: 1.3.6.1.4.1.20044.*.3.1.72, signed16: true, scale: 0.00390625}
    output_power: {oid: 1.3.6.1.4.1.20044.*.3.3.41, scale: 0.005, offset: -163.84}
    lasers:
      - current: {oid: 1.3.6.1.4.1.20044.*.3.3.40, scale: 0.01}
