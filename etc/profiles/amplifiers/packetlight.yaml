# SL-EDFA-MIB. The index is the ifIndex. The MIB has no pump current. Real units give states that the
# MIB does not list, and these count as unknown. The serial and the part number are not read, because
# nothing ties the module's row in ENTITY-MIB to the ifIndex.
name: packetlight
description: PacketLight and Smartoptics amplifiers; end-of-life flag, no current
checked: capture
detect:
  oid_exists: [1.3.6.1.4.1.4515.1.9.1.1.1.5, 1.3.6.1.4.1.4515.1.9.1.1.1.14]
devices:
  - kind: edfa
    rows:
      - {oid: 1.3.6.1.4.1.4515.1.9.1.1.1.5}
      - {oid: 1.3.6.1.4.1.4515.1.9.1.1.1.14}
    name:
      - {oid: 1.3.6.1.2.1.31.1.1.1.1, match: &not_a_number '.*[^0-9].*'} # ifName
      - {oid: 1.3.6.1.2.1.2.2.1.2, match: *not_a_number} # ifDescr
      - {join: ["EDFA ", {arc: 1}]}
    state: {oid: 1.3.6.1.4.1.4515.1.9.1.1.1.5, on_values: [1], off_values: [2]} # edfaPumpOperStatus
    description: {oid: 1.3.6.1.4.1.4515.1.9.1.1.1.34} # edfaFreeDescription
    input_power: {oid: 1.3.6.1.4.1.4515.1.9.1.1.1.3, scale: 0.1}
    output_power: {oid: 1.3.6.1.4.1.4515.1.9.1.1.1.14, scale: 0.1}
    end_of_life: {oid: 1.3.6.1.4.1.4515.1.9.1.1.1.6, mask: 4096} # edfaStatus
    traps:
      # The MIB defines edfaStatusChange in two forms.
      - {oid: 1.3.6.1.4.1.4515.1.9.2.1}
      - {oid: 1.3.6.1.4.1.4515.1.9.2.0.1}
