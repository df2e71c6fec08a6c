# NMS-GPON-MIB.
name: bdcom-gpon
description: BDCOM GPON ONUs; no current
checked: mib
detect:
  oid_exists: 1.3.6.1.4.1.3320.10.3.3.1.4
devices:
  - kind: onu
    state:
      oid: 1.3.6.1.4.1.3320.10.3.3.1.4
      on_values: [3]
      down_values: [0, 1]
      when_down: {oid: 1.3.6.1.4.1.3320.10.3.1.1.35, off_values: [1]} # dying gasp
    serial: {oid: 1.3.6.1.4.1.3320.10.3.1.1.4, format: gpon}
    description: {oid: 1.3.6.1.2.1.2.2.1.2}
    traps:
      - {oid: 1.3.6.1.4.1.3320.10.3.7.2, index: 1.3.6.1.2.1.2.2.1.1}
      - {oid: 1.3.6.1.4.1.3320.10.3.8.2, index: 1.3.6.1.2.1.2.2.1.1, state: off} # dying gasp
