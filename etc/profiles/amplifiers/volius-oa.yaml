# VOLIUS-OA-MIB. The readings are scalars, except that each input has a row for its power. The current
# is a percentage, and the MIB does not say of what. Volius's optical receivers have the same
# sysObjectID, but no pump.
name: volius-oa
description: Volius amplifiers
checked: capture
detect:
  oid_exists: 1.3.6.1.4.1.34652.3.11
devices:
  - kind: edfa
    state: {oid: 1.3.6.1.4.1.34652.3.2, on_values: [1], off_values: [2]} # vlsEdfaEmissionState
    enabled: {oid: 1.3.6.1.4.1.34652.3.1, values: [1]} # vlsKeyState, the key switch
    serial: {oid: 1.3.6.1.4.1.34652.2.10.2}
    part: &model {oid: 1.3.6.1.4.1.34652.2.10.1} # vlsModelName
    description: *model
    temperature: {oid: 1.3.6.1.4.1.34652.2.10.6, scale: 0.1}
    output_power: {oid: 1.3.6.1.4.1.34652.3.8, scale: 0.1}
    # The input is the one that vlsEdfaSwitchState selects, or else the first.
    input_power:
      - {oid: 1.3.6.1.4.1.34652.3.7.1.2, via: 1.3.6.1.4.1.34652.3.16, scale: 0.1}
      - {oid: 1.3.6.1.4.1.34652.3.7.1.2, scale: 0.1}
    dark_input: -12 # These amplifiers are boosters, which need a strong input.
    lasers:
      - current: {oid: 1.3.6.1.4.1.34652.3.11, scale: 0.1, unit: "%"}
    traps:
      - {oid: 1.3.6.1.4.1.34652.2.13.8} # vlsEventTrap
