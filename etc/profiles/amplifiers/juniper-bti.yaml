# BTI-7000-MIB. An index is type.shelf.slot.port.
name: juniper-bti
description: Juniper BTI 7000 amplifiers
checked: mib
detect:
  oid_exists: 1.3.6.1.4.1.18070.2.2.1.4.1.1.35
devices:
  - kind: edfa
    state:
      oid: 1.3.6.1.4.1.18070.2.2.1.4.1.1.51 # oaLaserStatus
      on_values: [1]
      off_values: [2]
      when_on: {oid: 1.3.6.1.4.1.18070.2.2.1.4.1.1.50, reduced_values: [4]} # eye-safe
    temperature: {oid: 1.3.6.1.4.1.18070.2.2.1.4.1.1.16}
    input_power: {oid: 1.3.6.1.4.1.18070.2.2.1.4.1.1.19, scale: 0.1}
    output_power: {oid: 1.3.6.1.4.1.18070.2.2.1.4.1.1.21, scale: 0.1}
    lasers:
      - {current: {oid: 1.3.6.1.4.1.18070.2.2.1.4.1.1.35, scale: 0.1}}
      - {current: {oid: 1.3.6.1.4.1.18070.2.2.1.4.1.1.36, scale: 0.1}, optional: true}
