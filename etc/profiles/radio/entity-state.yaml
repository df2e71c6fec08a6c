# ENTITY-STATE-MIB, which has no value for sleep. Most routers and switches have it too, so it is
# never detected: name it on the agent.
name: entity-state
description: Radio units by ENTITY-STATE; on or unknown only; must be named
checked: mib
devices:
  - kind: base-station
    state: {oid: 1.3.6.1.2.1.131.1.1.1.3, on_values: [3]} # entStateOper
    serial: {oid: 1.3.6.1.2.1.47.1.1.1.1.11}
    description: {oid: 1.3.6.1.2.1.47.1.1.1.1.7}
    traps:
      - {oid: 1.3.6.1.2.1.131.0.1}
      - {oid: 1.3.6.1.2.1.131.0.2}
