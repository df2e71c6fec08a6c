# NMS-IF-MIB. The index is ifIndex, and each of up to four lanes has its own columns. -65535 is no
# reading. Older releases have no limits and no part number. PON ports that bdcom-gpon or bdcom-epon
# lists are left out. The profile fs-nms reads the same table below FS's enterprise number.
name: bdcom-sfp
description: BDCOM switch and OLT uplink transceivers
checked: mib
detect:
  oid_exists: 1.3.6.1.4.1.3320.9.63.1.7.1.6
devices:
  - kind: transceiver
    optional: true
    where:
      - {oid: 1.3.6.1.4.1.3320.9.63.1.7.1.20, except: [2]} # sfpPresentStatus is not offline
      - {oid: 1.3.6.1.4.1.3320.10.2.2.1.4, exists: false} # not a GPON port
      - {oid: 1.3.6.1.4.1.3320.101.107.1.8, exists: false} # not an EPON port
    name:
      - {oid: 1.3.6.1.2.1.31.1.1.1.1}
      - {oid: 1.3.6.1.2.1.2.2.1.2}
      - {join: ["port ", {arc: 1}]}
    enabled: {oid: 1.3.6.1.2.1.2.2.1.7, values: [1]}
    serial: {oid: 1.3.6.1.4.1.3320.9.63.1.7.1.23}
    part: {oid: 1.3.6.1.4.1.3320.9.63.1.7.1.44}
    temperature: {oid: 1.3.6.1.4.1.3320.9.63.1.7.1.4, invalid: [-65535], signed16: true, scale: 0.00390625}
    output_power: {oid: 1.3.6.1.4.1.3320.9.63.1.7.1.2, scale: 0.01, invalid: [-65535]}
    lasers:
      - current: {oid: 1.3.6.1.4.1.3320.9.63.1.7.1.6, scale: 0.002, invalid: [-65535]}
        threshold: &warning {oid: 1.3.6.1.4.1.3320.9.63.1.7.1.33, scale: 0.002, invalid: [-65535]}
        max: &alarm {oid: 1.3.6.1.4.1.3320.9.63.1.7.1.32, scale: 0.002, invalid: [-65535]}
      - current: {oid: 1.3.6.1.4.1.3320.9.63.1.7.1.10, scale: 0.002, invalid: [-65535]}
        threshold: *warning
        max: *alarm
        optional: true
      - current: {oid: 1.3.6.1.4.1.3320.9.63.1.7.1.13, scale: 0.002, invalid: [-65535]}
        threshold: *warning
        max: *alarm
        optional: true
      - current: {oid: 1.3.6.1.4.1.3320.9.63.1.7.1.16, scale: 0.002, invalid: [-65535]}
        threshold: *warning
        max: *alarm
        optional: true
