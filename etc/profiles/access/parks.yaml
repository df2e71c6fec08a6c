# PARKS-PK700. Its states "ActiveS" and "Awake" are not explained, so no sleep is read.
name: parks
description: Parks GPON ONUs
checked: mib
detect:
  oid_exists: 1.3.6.1.4.1.50224.3.12.2.1.4
devices:
  - kind: onu
    index_length: 1
    state: {oid: 1.3.6.1.4.1.50224.3.12.2.1.4, on_values: [1]}
    serial: {oid: 1.3.6.1.4.1.50224.3.12.2.1.15, format: gpon}
    temperature: {oid: 1.3.6.1.4.1.50224.3.12.3.1.8, scale: 0.01, invalid: [-2147483648]}
    lasers:
      - current: {oid: 1.3.6.1.4.1.50224.3.12.3.1.6, scale: 0.01, invalid: [0, -2147483648]}
