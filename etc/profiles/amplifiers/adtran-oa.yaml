# ADTRAN-GEN-OPTICAL-AMPLIFIER-MIB. The index is the slot. The MIB states no multipliers, so none
# are applied. The maximum current is the pump's end-of-life current.
name: adtran-oa
description: Adtran amplifiers, with their end-of-life current
checked: mib
detect:
  oid_exists: 1.3.6.1.4.1.664.5.70.41.1.1.1.9
devices:
  - kind: edfa
    name: {join: ["slot ", {arc: 1}]}
    state: {oid: 1.3.6.1.4.1.664.5.70.41.1.1.1.2, on_values: [3, 4], reduced_values: [2], off_values: [1]}
    enabled: {oid: 1.3.6.1.4.1.664.5.70.41.1.1.1.21, values: [1]}
    temperature: {oid: 1.3.6.1.4.1.664.5.70.41.1.1.1.6}
    input_power: {oid: 1.3.6.1.4.1.664.5.70.41.1.1.1.3}
    output_power: {oid: 1.3.6.1.4.1.664.5.70.41.1.1.1.4}
    lasers:
      - current: {oid: 1.3.6.1.4.1.664.5.70.41.1.1.1.9}
        max: {oid: 1.3.6.1.4.1.664.5.70.41.1.1.1.10}
    traps:
      - {oid: 1.3.6.1.4.1.664.5.70.41.1.100.0.14, end_of_life: true}
      - {oid: 1.3.6.1.4.1.664.5.70.41.1.100.0.13, end_of_life: false}
