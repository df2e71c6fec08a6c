# NMS-IF-MIB, as in bdcom-sfp but below FS's enterprise number. The index is ifIndex, and each of up to
# four lanes has its own columns. -65535 is no reading. Older releases have no limits and no part number.
name: fs-nms
description: Transceivers of the FS switches that BDCOM makes, such as the S3900-R
checked: mib
detect:
  oid_exists: 1.3.6.1.4.1.52642.9.63.1.7.1.6
devices:
  - kind: transceiver
    optional: true
    where: {oid: 1.3.6.1.4.1.52642.9.63.1.7.1.20, except: [2]} # sfpPresentStatus is not offline
    name:
      - {oid: 1.3.6.1.2.1.31.1.1.1.1}
      - {oid: 1.3.6.1.2.1.2.2.1.2}
      - {join: ["port ", {arc: 1}]}
    enabled: {oid: 1.3.6.1.2.1.2.2.1.7, values: [1]}
    serial: {oid: 1.3.6.1.4.1.52642.9.63.1.7.1.23}
    part: {oid: 1.3.6.1.4.1.52642.9.63.1.7.1.44}
    temperature: {oid: 1.3.6.1.4.1.52642.9.63.1.7.1.4, invalid: [-65535], signed16: true, scale: 0.00390625}
    output_power: {oid: 1.3.6.1.4.1.52642.9.63.1.7.1.2, scale: 0.01, invalid: [-65535]}
    lasers:
      - current: {oid: 1.3.6.1.4.1.52642.9.63.1.7.1.6, scale: 0.002, invalid: [-65535]}
        threshold: &warning {oid: 1.3.6.1.4.1.52642.9.63.1.7.1.33, scale: 0.002, invalid: [-65535]}
        max: &alarm {oid: 1.3.6.1.4.1.52642.9.63.1.7.1.32, scale: 0.002, invalid: [-65535]}
      - current: {oid: 1.3.6.1.4.1.52642.9.63.1.7.1.10, scale: 0.002, invalid: [-65535]}
        threshold: *warning
        max: *alarm
        optional: true
      - current: {oid: 1.3.6.1.4.1.52642.9.63.1.7.1.13, scale: 0.002, invalid: [-65535]}
        threshold: *warning
        max: *alarm
        optional: true
      - current: {oid: 1.3.6.1.4.1.52642.9.63.1.7.1.16, scale: 0.002, invalid: [-65535]}
        threshold: *warning
        max: *alarm
        optional: true
