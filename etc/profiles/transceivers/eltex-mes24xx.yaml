# ELTEX-PHY-MIB. The index is ifIndex.type.lane, where type 1 is the temperature, 2 the supply
# voltage, 3 the bias current and 4 the output power. The current is in whole mA, but its limits are in
# µA. An empty cage reads 0 throughout, so the supply voltage tells it from a dark module.
name: eltex-mes24xx
description: Eltex MES24xx transceivers
checked: capture
detect:
  oid_exists: 1.3.6.1.4.1.35265.52.1.1.3.2.1.8
devices:
  - kind: transceiver
    optional: true
    index_length: 1
    where: {oid: 1.3.6.1.4.1.35265.52.1.1.3.2.1.8, suffix: "2.1", except: [0]}
    name:
      - {oid: 1.3.6.1.2.1.31.1.1.1.1}
      - {join: ["port ", {arc: 1}]}
    enabled: {oid: 1.3.6.1.2.1.2.2.1.7, values: [1]}
    serial: {oid: 1.3.6.1.4.1.35265.52.1.1.3.1.1.6}
    part: {oid: 1.3.6.1.4.1.35265.52.1.1.3.1.1.10}
    temperature: {oid: 1.3.6.1.4.1.35265.52.1.1.3.2.1.8, suffix: "1.1"}
    output_power: {oid: 1.3.6.1.4.1.35265.52.1.1.3.2.1.8, suffix: "4.1", scale: 0.001}
    lasers:
      - current: {oid: 1.3.6.1.4.1.35265.52.1.1.3.2.1.8, suffix: "3.1"}
        threshold: {oid: 1.3.6.1.4.1.35265.52.1.1.3.2.1.5, suffix: "3.1", scale: 0.001}
        max: {oid: 1.3.6.1.4.1.35265.52.1.1.3.2.1.4, suffix: "3.1", scale: 0.001}
      - current: {oid: 1.3.6.1.4.1.35265.52.1.1.3.2.1.8, suffix: "3.2"}
        threshold: {oid: 1.3.6.1.4.1.35265.52.1.1.3.2.1.5, suffix: "3.2", scale: 0.001}
        max: {oid: 1.3.6.1.4.1.35265.52.1.1.3.2.1.4, suffix: "3.2", scale: 0.001}
        optional: true
      - current: {oid: 1.3.6.1.4.1.35265.52.1.1.3.2.1.8, suffix: "3.3"}
        threshold: {oid: 1.3.6.1.4.1.35265.52.1.1.3.2.1.5, suffix: "3.3", scale: 0.001}
        max: {oid: 1.3.6.1.4.1.35265.52.1.1.3.2.1.4, suffix: "3.3", scale: 0.001}
        optional: true
      - current: {oid: 1.3.6.1.4.1.35265.52.1.1.3.2.1.8, suffix: "3.4"}
        threshold: {oid: 1.3.6.1.4.1.35265.52.1.1.3.2.1.5, suffix: "3.4", scale: 0.001}
        max: {oid: 1.3.6.1.4.1.35265.52.1.1.3.2.1.4, suffix: "3.4", scale: 0.001}
        optional: true
