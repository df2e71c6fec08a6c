# IF-MIB, for a BDCOM OLT that has none of the vendor's tables of ONUs. Each ONU is an interface with
# a name such as GPON0/2:1. An interface that is down does not say why, so its state is unknown.
name: bdcom-interfaces
description: BDCOM ONUs where the OLT shows them only as interfaces; no current
checked: capture
detect:
  sys_object_id: 1.3.6.1.4.1.3320
  # bdcom-gpon and bdcom-epon may still match, and list the ports.
  oid_absent:
    - 1.3.6.1.4.1.3320.10.3.3.1.4
    - 1.3.6.1.4.1.3320.101.10.1.1.26
    - 1.3.6.1.4.1.3320.101.10.5.1.4
devices:
  - kind: onu
    where:
      - {oid: 1.3.6.1.2.1.2.2.1.2, match: '^[EG]PON[0-9]+/[0-9]+:[0-9]+$'} # ifDescr
      # The vendor's tables are also empty on an OLT that has no ONU yet. An ONU that appears in
      # them later belongs to the other profile.
      - {oid: 1.3.6.1.4.1.3320.10.3.3.1.4, exists: false}
      - {oid: 1.3.6.1.4.1.3320.101.10.1.1.26, exists: false}
    name: {oid: 1.3.6.1.2.1.2.2.1.2} # ifDescr
    state: {oid: 1.3.6.1.2.1.2.2.1.8, on_values: [1]} # ifOperStatus
    description: {oid: 1.3.6.1.2.1.2.2.1.2} # ifDescr
    traps:
      - {oid: 1.3.6.1.6.3.1.1.5.3, index: 1.3.6.1.2.1.2.2.1.1} # linkDown
      - {oid: 1.3.6.1.6.3.1.1.5.4, index: 1.3.6.1.2.1.2.2.1.1} # linkUp
