# TROPIC-VWMMS-MIB. A pump's index is ifIndex.pump.
name: nokia-1830-vwm
description: Nokia 1830 VWM amplifiers, with their end-of-life current
checked: mib
detect:
  oid_exists: 1.3.6.1.4.1.7483.2.2.6.2.1.25.1.5
devices:
  - kind: edfa
    index_length: 1
    state:
      oid: 1.3.6.1.4.1.7483.2.2.6.2.1.22.1.1
      on_values: [1, 5]
      reduced_values: [3, 4] # heating up, eye-safe
      off_values: [2]
    operating_hours: {oid: 1.3.6.1.4.1.7483.2.2.6.2.1.25.1.4}
    lasers:
      - each_row: true
        current: {oid: 1.3.6.1.4.1.7483.2.2.6.2.1.25.1.5, scale: 0.1}
        max: {oid: 1.3.6.1.4.1.7483.2.2.6.2.1.25.1.6, scale: 0.1}
