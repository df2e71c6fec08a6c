# GEPON-OLT-COMMON-MIB. It does not tell a loss of power from a cut fibre.
name: fiberhome
description: FiberHome ONUs
checked: mib
detect:
  oid_exists: [1.3.6.1.4.1.5875.800.3.10.1.1.11, 1.3.6.1.4.1.5875.800.3.9.3.3.1.9]
devices:
  - kind: onu
    state: {oid: 1.3.6.1.4.1.5875.800.3.10.1.1.11, on_values: [1]}
    serial: {oid: 1.3.6.1.4.1.5875.800.3.10.1.1.10, format: mac}
    temperature: {oid: 1.3.6.1.4.1.5875.800.3.9.3.3.1.10, scale: 0.01}
    output_power: {oid: 1.3.6.1.4.1.5875.800.3.9.3.3.1.7, scale: 0.01}
    lasers:
      - current: {oid: 1.3.6.1.4.1.5875.800.3.9.3.3.1.9, scale: 0.01, invalid: [0]}
