# ENERGY-OBJECT-MIB. Standby, ready and hibernate count as sleep. States that are passed through
# in a reset are unknown.
name: rfc7460
description: RFC 7460 energy objects, taken as base stations
checked: mib
detect:
  oid_exists: 1.3.6.1.2.1.229.1.2.1.9
devices:
  - kind: base-station
    state:
      oid: 1.3.6.1.2.1.229.1.2.1.9 # eoPowerOperState
      on_values: [259, 513, 1031, 1032, 1033, 1034, 1035, 1036]
      sleep_values: [258, 514, 515, 518, 1027, 1028, 1029, 1030]
      off_values: [257, 516, 517, 519, 520, 523, 524, 1025, 1026]
    serial: {oid: 1.3.6.1.2.1.47.1.1.1.1.11} # entPhysicalSerialNum
    description: {oid: 1.3.6.1.2.1.47.1.1.1.1.7} # entPhysicalName

    # An object may count the same time in several sets of states, so only one set is added up:
    # EMAN's, else DMTF's, else IEEE 1621's.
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
