# ENERGY-OBJECT-MIB (RFC 7460). The index is entPhysicalIndex. Standby, ready and hibernate count as
# sleep. The states that an object passes through during a reset count as unknown.
name: rfc7460
description: RFC 7460 energy objects, taken as base stations
checked: mib
detect:
  oid_exists: 1.3.6.1.2.1.229.1.2.1.9
devices:
  - kind: base-station
    name:
      - {oid: 1.3.6.1.2.1.47.1.1.1.1.7, match: '.*[^0-9].*'} # entPhysicalName, unless it is a bare number
      - {join: ["entity ", {arc: 1}]}
    state:
      oid: 1.3.6.1.2.1.229.1.2.1.9 # eoPowerOperState
      on_values: [259, 513, 1031, 1032, 1033, 1034, 1035, 1036]
      sleep_values: [258, 514, 515, 518, 1027, 1028, 1029, 1030]
      off_values: [257, 516, 517, 519, 520, 523, 524, 1025, 1026]
    serial: {oid: 1.3.6.1.2.1.47.1.1.1.1.11} # entPhysicalSerialNum
    part: {oid: 1.3.6.1.2.1.47.1.1.1.1.13} # entPhysicalModelName
    description: {oid: 1.3.6.1.2.1.47.1.1.1.1.7} # entPhysicalName

    # An object may count the same time in several sets of states, so only one set is added up. The
    # first set that the object has is used, in the order EMAN, DMTF, IEEE 1621.
    sleep_time: # eoPowerStateTotalTime
      - {oid: &time 1.3.6.1.2.1.229.1.3.1.4, scale: 0.01, suffix: [1027, 1028, 1029, 1030]}
      - {oid: *time, scale: 0.01, suffix: [514, 515, 518]}
      - {oid: *time, scale: 0.01, suffix: [258]}
    off_time:
      - {oid: *time, scale: 0.01, suffix: [1025, 1026]}
      - {oid: *time, scale: 0.01, suffix: [516, 517, 519, 520, 523, 524]}
      - {oid: *time, scale: 0.01, suffix: [257]}
    cycles: # eoPowerStateEnterCount
      - {oid: &entries 1.3.6.1.2.1.229.1.3.1.5, suffix: [1025, 1026, 1027, 1028, 1029, 1030]}
      - {oid: *entries, suffix: [514, 515, 516, 517, 518, 519, 520, 523, 524]}
      - {oid: *entries, suffix: [257, 258]}
    wakes:
      - {oid: *entries, suffix: [1031, 1032, 1033, 1034, 1035, 1036]}
      - {oid: *entries, suffix: [513]}
      - {oid: *entries, suffix: [259]}
    traps:
      - {oid: 1.3.6.1.2.1.229.0.2} # eoPowerStateChange
