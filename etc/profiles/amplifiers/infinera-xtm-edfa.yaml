# LUM-IFAMPLIFIER-MIB, whose indexes are not those of LUM-OA-MIB.
name: infinera-xtm-edfa
description: Infinera XTM cards with the newer amplifier MIB
checked: mib
detect:
  oid_exists: 1.3.6.1.4.1.8708.2.65.2.5.1.1.17
devices:
  - kind: edfa
    prefix: edfa
    state: {oid: 1.3.6.1.4.1.8708.2.65.2.5.1.1.6, on_values: [1], off_values: [0]}
    lasers:
      - current: {oid: 1.3.6.1.4.1.8708.2.65.2.5.1.1.17, scale: 0.1, invalid: [2147483646, 2147483647]}
