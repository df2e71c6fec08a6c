# FS-FIBER-MIB. The index is ifIndex. A module with one laser has its current in column 21, and a
# module with lanes has a column for each lane. The columns that a module does not use read 0 for a
# current, and -10000 for a power or a limit. Older releases have no limits and only four lanes.
name: fs-fiber
description: FS data centre switch transceivers
checked: mib
detect:
  oid_exists: 1.3.6.1.4.1.52642.1.1.10.2.105.1.1.1.21
devices:
  - kind: transceiver
    optional: true
    rows: {oid: 1.3.6.1.4.1.52642.1.1.10.2.105.1.1.1.21}
    where: {oid: 1.3.6.1.4.1.52642.1.1.10.2.105.1.1.1.15, except: [2]} # fsFiberDDMSupportStatus is not false
    name:
      - {oid: 1.3.6.1.4.1.52642.1.1.10.2.105.1.1.1.2}
      - {oid: 1.3.6.1.2.1.31.1.1.1.1}
      - {join: ["port ", {arc: 1}]}
    enabled: {oid: 1.3.6.1.2.1.2.2.1.7, values: [1]}
    serial: {oid: 1.3.6.1.4.1.52642.1.1.10.2.105.1.1.1.16}
    part: {oid: 1.3.6.1.4.1.52642.1.1.10.2.105.1.2.1.4}
    temperature: {oid: 1.3.6.1.4.1.52642.1.1.10.2.105.1.1.1.17}
    output_power:
      - oid: 1.3.6.1.4.1.52642.1.1.10.2.105.1.1.1.82
        scale: 0.01
        invalid: [-10000]
        when: {oid: 1.3.6.1.4.1.52642.1.1.10.2.105.1.1.1.23, above: 0}
      - {oid: 1.3.6.1.4.1.52642.1.1.10.2.105.1.1.1.81, scale: 0.01, invalid: [-10000]}
    lasers:
      - current:
          - {oid: 1.3.6.1.4.1.52642.1.1.10.2.105.1.1.1.23, scale: 0.001, invalid: [0]}
          - {oid: 1.3.6.1.4.1.52642.1.1.10.2.105.1.1.1.21, scale: 0.001}
        threshold: &warning {oid: 1.3.6.1.4.1.52642.1.1.10.2.105.1.1.1.162, scale: 0.001, invalid: [-10000]}
        max: &alarm {oid: 1.3.6.1.4.1.52642.1.1.10.2.105.1.1.1.164, scale: 0.001, invalid: [-10000]}
      - current: {oid: 1.3.6.1.4.1.52642.1.1.10.2.105.1.1.1.25, scale: 0.001}
        threshold: *warning
        max: *alarm
        optional: true
      - current: {oid: 1.3.6.1.4.1.52642.1.1.10.2.105.1.1.1.27, scale: 0.001}
        threshold: *warning
        max: *alarm
        optional: true
      - current: {oid: 1.3.6.1.4.1.52642.1.1.10.2.105.1.1.1.29, scale: 0.001}
        threshold: *warning
        max: *alarm
        optional: true
      - current: {oid: 1.3.6.1.4.1.52642.1.1.10.2.105.1.1.1.99, scale: 0.001}
        threshold: *warning
        max: *alarm
        optional: true
      - current: {oid: 1.3.6.1.4.1.52642.1.1.10.2.105.1.1.1.101, scale: 0.001}
        threshold: *warning
        max: *alarm
        optional: true
      - current: {oid: 1.3.6.1.4.1.52642.1.1.10.2.105.1.1.1.103, scale: 0.001}
        threshold: *warning
        max: *alarm
        optional: true
      - current: {oid: 1.3.6.1.4.1.52642.1.1.10.2.105.1.1.1.105, scale: 0.001}
        threshold: *warning
        max: *alarm
        optional: true
