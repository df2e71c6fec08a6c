# VOLIUS-OA-MIB. The maker's optical receivers have the same sysObjectID, but no pump.
name: volius-oa
description: Volius amplifiers
checked: capture
detect:
  oid_exists: 1.3.6.1.4.1.34652.3.11
devices:
  - kind: edfa
    state: {oid: 1.3.6.1.4.1.34652.3.2, on_values: [1], off_values: [2]} # vlsEdfaEmissionState
    serial: {oid: 1.3.6.1.4.1.34652.2.10.2}
    description: {oid: 1.3.6.1.4.1.34652.2.10.1}
    temperature: {oid: 1.3.6.1.4.1.34652.2.10.6, scale: 0.1}
    output_power: {oid: 1.3.6.1.4.1.34652.3.8, scale: 0.1}
    input_power:
      - {oid: 1.3.6.1.4.1.34652.3.7.1.2, via: 1.3.6.1.4.1.34652.3.16, scale: 0.1} # the active input's
      - {oid: 1.3.6.1.4.1.34652.3.7.1.2, scale: 0.1}
    dark_input: -12 # these are boosters
    lasers:
      - current: {oid: 1.3.6.1.4.1.34652.3.11, scale: 0.1, unit: "%"}
    traps:
      - {oid: 1.3.6.1.4.1.34652.2.13.8} # vlsEventTrap
