# SN-MSPS-SCX200-MIB and its siblings. The index is the port, which is its ifIndex. An empty cage
# reads 0 throughout, so the supply voltage tells it from a dark module. The MIB gives no unit for the
# current, which one other poller reads in 0.01 mA.
name: siemens-scalance
description: Siemens Scalance transceivers
checked: mib
detect:
  oid_exists: 1.3.6.1.4.1.4329.20.1.1.1.1.46.10.1.16
devices:
  - kind: transceiver
    optional: true
    where: {oid: 1.3.6.1.4.1.4329.20.1.1.1.1.46.10.1.13, except: [0]}
    name:
      - {oid: 1.3.6.1.2.1.31.1.1.1.1, match: '.*[^0-9].*'}
      - {join: ["port ", {arc: 1}]}
    enabled: {oid: 1.3.6.1.2.1.2.2.1.7, values: [1]}
    serial: {oid: 1.3.6.1.4.1.4329.20.1.1.1.1.46.10.1.6}
    part: {oid: 1.3.6.1.4.1.4329.20.1.1.1.1.46.10.1.4}
    temperature: {oid: 1.3.6.1.4.1.4329.20.1.1.1.1.46.10.1.10, scale: 0.01, inferred: true}
    output_power: {oid: 1.3.6.1.4.1.4329.20.1.1.1.1.46.10.1.35, scale: 0.1}
    lasers:
      - current: {oid: 1.3.6.1.4.1.4329.20.1.1.1.1.46.10.1.16, scale: 0.01, inferred: true}
        max: {oid: 1.3.6.1.4.1.4329.20.1.1.1.1.46.10.1.18, scale: 0.01, inferred: true}
