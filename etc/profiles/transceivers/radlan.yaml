# RADLAN-PHY-MIB. An index is ifIndex.type, where type 5 is the temperature, 6 the supply
# voltage, 7 the bias current and 8 the output power. Copper ports have rows of other types.
# An empty cage may read 0 throughout, but a dark module still has its supply voltage.
# Only Eltex gives the serial, part number and limits, in ELTEX-MES-PHYSICAL-DESCRIPTION-MIB.
name: radlan
description: Transceivers of Eltex MES and other switches with Marvell (Radlan) software
checked: mib
detect:
  oid_exists: 1.3.6.1.4.1.89.90.1.2.1.3
  yields_to: [cisco-small-business]
devices:
  - kind: transceiver
    optional: true
    index_length: 1
    where:
      any:
        - {oid: 1.3.6.1.4.1.89.90.1.2.1.3, suffix: 7, above: 0}
        - {oid: 1.3.6.1.4.1.89.90.1.2.1.3, suffix: 6, above: 0}
    name:
      - {oid: 1.3.6.1.2.1.31.1.1.1.1, match: ".*[^0-9].*"}
      - {join: ["port ", {oid: 1.3.6.1.2.1.31.1.1.1.1}]}
      - {join: ["port ", {arc: 1}]}
    enabled: {oid: 1.3.6.1.2.1.2.2.1.7, values: [1]}
    serial: {oid: 1.3.6.1.4.1.35265.1.23.53.1.1.1.6}
    part: {oid: 1.3.6.1.4.1.35265.1.23.53.1.1.1.10}
    temperature: {oid: 1.3.6.1.4.1.89.90.1.2.1.3, suffix: 5}
    output_power:
      oid: 1.3.6.1.4.1.89.90.1.2.1.3
      suffix: 8
      scale: 0.001
      when: {oid: 1.3.6.1.4.1.89.90.1.2.1.3, suffix: 7, above: 0}
    lasers:
      - current: {oid: 1.3.6.1.4.1.89.90.1.2.1.3, suffix: 7, scale: 0.001}
        threshold: {oid: 1.3.6.1.4.1.35265.1.23.53.1.2.1.4, suffix: 2, scale: 0.001}
        max: {oid: 1.3.6.1.4.1.35265.1.23.53.1.2.1.3, suffix: 2, scale: 0.001}
