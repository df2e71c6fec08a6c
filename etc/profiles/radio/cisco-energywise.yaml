# CISCO-ENERGYWISE-MIB. The index is entPhysicalIndex. An entity may be a powered radio, but it is
# more often a switch or a phone, so its kind is `other`.
name: cisco-energywise
description: Cisco EnergyWise entities, with their sleep levels
checked: mib
detect:
  oid_exists: 1.3.6.1.4.1.9.9.683.1.6.1.10
  yields_to: rfc7460
devices:
  - kind: other
    name:
      - {oid: 1.3.6.1.2.1.47.1.1.1.1.7, match: '.*[^0-9].*'} # entPhysicalName, unless it is a bare number
      - {join: ["entity ", {arc: 1}]}
    state:
      oid: 1.3.6.1.4.1.9.9.683.1.6.1.10 # cewEntEnergyLevel
      on_values: [6, 7, 8, 9, 10, 11]
      sleep_values: [2, 3, 4, 5]
      off_values: [1]
    serial: {oid: 1.3.6.1.2.1.47.1.1.1.1.11}
    part: {oid: 1.3.6.1.2.1.47.1.1.1.1.13} # entPhysicalModelName
    description: {oid: 1.3.6.1.2.1.47.1.1.1.1.7}
    traps:
      - {oid: 1.3.6.1.4.1.9.9.683.0.1} # cewLevelChange
