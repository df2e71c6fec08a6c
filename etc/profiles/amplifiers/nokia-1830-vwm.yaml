# TROPIC-VWMMS-MIB. A pump's index is ifIndex.pump, and its maximum is its end-of-life current. The
# powers are in the table of digital diagnostics, by ifIndex.type. That amplifier ports fill this
# table is an inference.
name: nokia-1830-vwm
description: Nokia 1830 VWM amplifiers, with their end-of-life current
checked: mib
detect:
  oid_exists: 1.3.6.1.4.1.7483.2.2.6.2.1.25.1.5
devices:
  - kind: edfa
    index_length: 1
    name:
      - {oid: 1.3.6.1.2.1.31.1.1.1.1} # ifName
      - {join: ["port ", {arc: 1}]}
    state:
      oid: 1.3.6.1.4.1.7483.2.2.6.2.1.22.1.1
      on_values: [1, 5]
      reduced_values: [3, 4] # The module is heating up, or is in eye-safe mode.
      off_values: [2]
    input_power: {oid: 1.3.6.1.4.1.7483.2.2.6.2.1.14.1.2, suffix: 5, scale: 0.1, inferred: true}
    output_power: {oid: 1.3.6.1.4.1.7483.2.2.6.2.1.14.1.2, suffix: 4, scale: 0.1, inferred: true}
    operating_hours: {oid: 1.3.6.1.4.1.7483.2.2.6.2.1.25.1.4}
    lasers:
      - each_row: true
        current: {oid: 1.3.6.1.4.1.7483.2.2.6.2.1.25.1.5, scale: 0.1}
        max: {oid: 1.3.6.1.4.1.7483.2.2.6.2.1.25.1.6, scale: 0.1}
