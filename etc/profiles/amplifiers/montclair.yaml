# Montclair-MIB, which has only scalars. A running unit reports the value that the MIB calls
# "disabled" in amplifierEnabled. That object is therefore not read, and the currents give the state.
name: montclair
description: Montclair amplifiers
checked: mib
detect:
  oid_exists: [1.3.6.1.4.1.1385.77.7.2.8, 1.3.6.1.4.1.1385.77.7.2.9]
devices:
  - kind: edfa
    serial: {oid: 1.3.6.1.4.1.1385.1.3}
    part: &part {oid: 1.3.6.1.4.1.1385.1.2} # devicePartNumber
    description: *part
    temperature:
      - {oid: 1.3.6.1.4.1.1385.12.2} # the case
      - {oid: 1.3.6.1.4.1.1385.77.7.2.16} # the heatsink
    input_power: {oid: 1.3.6.1.4.1.1385.77.7.2.5, scale: 0.1}
    output_power: {oid: 1.3.6.1.4.1.1385.77.7.2.11, scale: 0.1}
    dark_input: -12 # These amplifiers are boosters, which need a strong input.
    operating_hours: {oid: 1.3.6.1.4.1.1385.11.5, scale: 0.000277777777778} # The object counts seconds.
    lasers:
      - {name: pre, current: {oid: 1.3.6.1.4.1.1385.77.7.2.8, unit: "%"}}
      - {name: "1", current: {oid: 1.3.6.1.4.1.1385.77.7.2.9, unit: "%"}, optional: true}
      - {name: "2", current: {oid: 1.3.6.1.4.1.1385.77.7.2.10, unit: "%"}, optional: true}
