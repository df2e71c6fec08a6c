# ENTITY-STATE-MIB. The index is entPhysicalIndex, and the MIB has no value for sleep. Most routers
# and switches have this MIB too, so the profile is never detected. Name the profile on the agent.
name: entity-state
description: Radio units by ENTITY-STATE; on or unknown only; must be named
checked: mib
devices:
  - kind: base-station
    name:
      - {oid: 1.3.6.1.2.1.47.1.1.1.1.7, match: '.*[^0-9].*'} # entPhysicalName, unless it is a bare number
      - {join: ["entity ", {arc: 1}]}
    state: {oid: 1.3.6.1.2.1.131.1.1.1.3, on_values: [3]} # entStateOper
    serial: {oid: 1.3.6.1.2.1.47.1.1.1.1.11}
    part: {oid: 1.3.6.1.2.1.47.1.1.1.1.13} # entPhysicalModelName
    description: {oid: 1.3.6.1.2.1.47.1.1.1.1.7}
    traps:
      - {oid: 1.3.6.1.2.1.131.0.1}
      - {oid: 1.3.6.1.2.1.131.0.2}
