# SL-EDFA-MIB. It has no pump current, and real units give states that the MIB does not list.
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
    state: {oid: 1.3.6.1.4.1.4515.1.9.1.1.1.5, on_values: [1], off_values: [2]} # edfaPumpOperStatus
    input_power: {oid: 1.3.6.1.4.1.4515.1.9.1.1.1.3, scale: 0.1}
    output_power: {oid: 1.3.6.1.4.1.4515.1.9.1.1.1.14, scale: 0.1}
    end_of_life: {oid: 1.3.6.1.4.1.4515.1.9.1.1.1.6, mask: 4096} # edfaStatus
    traps:
      - {oid: 1.3.6.1.4.1.4515.1.9.2.1} # edfaStatusChange, in both of its forms
      - {oid: 1.3.6.1.4.1.4515.1.9.2.0.1}
