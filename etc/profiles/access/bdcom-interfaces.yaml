# IF-MIB, in which an ONU is named like GPON0/2:1.
name: bdcom-interfaces
description: BDCOM ONUs where the OLT shows them only as interfaces; no current
checked: capture
detect:
  sys_object_id: 1.3.6.1.4.1.3320
  yields_to: [bdcom-gpon, bdcom-epon]
devices:
  - kind: onu
    where: {oid: 1.3.6.1.2.1.2.2.1.2, match: '^[EG]PON[0-9]+/[0-9]+:[0-9]+$'}
    state: {oid: 1.3.6.1.2.1.2.2.1.8, on_values: [1]}
    description: {oid: 1.3.6.1.2.1.2.2.1.2}
    traps:
      - {oid: 1.3.6.1.6.3.1.1.5.3, index: 1.3.6.1.2.1.2.2.1.1} # linkDown
      - {oid: 1.3.6.1.6.3.1.1.5.4, index: 1.3.6.1.2.1.2.2.1.1} # linkUp
