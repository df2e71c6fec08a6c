# SCTE-HMS-HE-OPTICAL-AMPLIFIER-MIB. An index is entPhysicalIndex, and then the laser or the port.
name: scte-hms
description: SCTE HMS headend amplifiers
checked: mib
detect:
  oid_exists: [1.3.6.1.4.1.5591.1.11.1.3.1.1.1.1.1, 1.3.6.1.4.1.5591.1.11.1.3.1.1.3.1.3]
devices:
  - kind: edfa
    index_length: 1
    state: {oid: 1.3.6.1.4.1.5591.1.11.1.3.1.1.1.1.1, on_values: [2], off_values: [1]}
    serial: {oid: 1.3.6.1.2.1.47.1.1.1.1.11}
    temperature: {oid: 1.3.6.1.4.1.5591.1.11.2.1.1.1.1.1.1.2, scale: 0.1}
    input_power: {oid: 1.3.6.1.4.1.5591.1.11.1.3.1.1.2.1.2, scale: 0.1}
    output_power: {oid: 1.3.6.1.4.1.5591.1.11.1.3.1.1.4.1.4, scale: 0.1}
    lasers:
      - {each_row: true, current: {oid: 1.3.6.1.4.1.5591.1.11.1.3.1.1.3.1.3}}
    traps:
      - {oid: 1.3.6.1.4.1.5591.1.0.5} # heCommonAlarmEvent
