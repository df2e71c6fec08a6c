# BTI-7000-MIB. The index is type.shelf.slot.port. A second pump that is not fitted reads 0.
name: juniper-bti
description: Juniper BTI 7000 amplifiers
checked: mib
detect:
  oid_exists: 1.3.6.1.4.1.18070.2.2.1.4.1.1.35
devices:
  - kind: edfa
    name: {join: ["port ", {arc: 2}, "/", {arc: 3}, "/", {arc: 4}]}
    state:
      oid: 1.3.6.1.4.1.18070.2.2.1.4.1.1.51 # oaLaserStatus
      on_values: [1]
      off_values: [2]
      when_on: {oid: 1.3.6.1.4.1.18070.2.2.1.4.1.1.50, reduced_values: [4]} # oaStatus is 4 in eye-safe mode.
    enabled: {oid: 1.3.6.1.4.1.18070.2.2.1.4.1.1.41, values: [1, 3]}
    temperature: {oid: 1.3.6.1.4.1.18070.2.2.1.4.1.1.16}
    input_power: {oid: 1.3.6.1.4.1.18070.2.2.1.4.1.1.19, scale: 0.1}
    output_power: {oid: 1.3.6.1.4.1.18070.2.2.1.4.1.1.21, scale: 0.1}
    lasers:
      - {current: {oid: 1.3.6.1.4.1.18070.2.2.1.4.1.1.35, scale: 0.1}}
      - {current: {oid: 1.3.6.1.4.1.18070.2.2.1.4.1.1.36, scale: 0.1}, optional: true}
