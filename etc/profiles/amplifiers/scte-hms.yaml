# SCTE-HMS-HE-OPTICAL-AMPLIFIER-MIB and SCTE-HMS-PROPERTY-MIB. The index is entPhysicalIndex, followed
# by the number of the laser or the port. The laser table is optional, so a unit may have no current.
name: scte-hms
description: SCTE HMS headend amplifiers
checked: mib
detect:
  oid_exists: [1.3.6.1.4.1.5591.1.11.1.3.1.1.1.1.1, 1.3.6.1.4.1.5591.1.11.1.3.1.1.3.1.3]
devices:
  - kind: edfa
    index_length: 1
    name:
      - {oid: 1.3.6.1.2.1.47.1.1.1.1.7, match: '.*[^0-9].*'} # entPhysicalName, unless it is a bare number
      - {join: ["amplifier ", {arc: 1}]}
    state: {oid: 1.3.6.1.4.1.5591.1.11.1.3.1.1.1.1.1, on_values: [2], off_values: [1]}
    enabled: {oid: 1.3.6.1.4.1.5591.1.11.1.3.1.1.1.1.2, except: [1]} # The control is 1 for off.
    serial: {oid: 1.3.6.1.2.1.47.1.1.1.1.11} # entPhysicalSerialNum
    part: {oid: 1.3.6.1.2.1.47.1.1.1.1.13} # entPhysicalModelName
    temperature: {oid: 1.3.6.1.4.1.5591.1.11.2.1.1.1.1.1.1.2, scale: 0.1}
    input_power: {oid: 1.3.6.1.4.1.5591.1.11.1.3.1.1.2.1.2, scale: 0.1}
    output_power: {oid: 1.3.6.1.4.1.5591.1.11.1.3.1.1.4.1.4, scale: 0.1}
    lasers:
      - each_row: true
        current: {oid: 1.3.6.1.4.1.5591.1.11.1.3.1.1.3.1.3}
        # analogAlarmHI and analogAlarmHIHI are indexed by the length (18) and the arcs of the
        # current's OID. They are writable and may be mere defaults, so they are marked as inferred.
        threshold: {oid: 1.3.6.1.4.1.5591.1.1.1.1.5.18.1.3.6.1.4.1.5591.1.11.1.3.1.1.3.1.3, inferred: true}
        max: {oid: 1.3.6.1.4.1.5591.1.1.1.1.4.18.1.3.6.1.4.1.5591.1.11.1.3.1.1.3.1.3, inferred: true}
    traps:
      - {oid: 1.3.6.1.4.1.5591.1.0.5} # heCommonAlarmEvent
