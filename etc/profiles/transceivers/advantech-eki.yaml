# ADVANTECH-EKI-PRONEER-MIB. The index is the port, which is its ifIndex. Readings are text. The
# limits are settings of the switch and may be only defaults, so each is read only while its alarm is
# enabled.
name: advantech-eki
description: Advantech EKI transceivers
checked: mib
detect:
  oid_exists: 1.3.6.1.4.1.10297.202.7000.2.5.2.1.4
devices:
  - kind: transceiver
    optional: true
    name:
      - {oid: 1.3.6.1.2.1.31.1.1.1.1, match: '.*[^0-9].*'}
      - {oid: 1.3.6.1.4.1.10297.202.7000.2.5.2.1.1, match: '.*[^0-9].*'}
      - {join: ["port ", {arc: 1}]}
    enabled: {oid: 1.3.6.1.2.1.2.2.1.7, values: [1]}
    serial: {oid: 1.3.6.1.4.1.10297.202.7000.2.5.1.1.8}
    part: {oid: 1.3.6.1.4.1.10297.202.7000.2.5.1.1.6}
    temperature: {oid: 1.3.6.1.4.1.10297.202.7000.2.5.2.1.2}
    output_power: {oid: 1.3.6.1.4.1.10297.202.7000.2.5.2.1.5}
    lasers:
      - current: {oid: 1.3.6.1.4.1.10297.202.7000.2.5.2.1.4}
        threshold:
          oid: 1.3.6.1.4.1.10297.202.7000.2.5.4.1.21
          when: {oid: 1.3.6.1.4.1.10297.202.7000.2.5.4.1.20, values: [1]}
          inferred: true
        max:
          oid: 1.3.6.1.4.1.10297.202.7000.2.5.4.1.19
          when: {oid: 1.3.6.1.4.1.10297.202.7000.2.5.4.1.18, values: [1]}
          inferred: true
