# BKTEL-HFC862-OA-V01-MIB and BKTEL-HFC862-HMSNE-MIB. The index is the slot. A current is a
# percentage of its value at the beginning of life. Pumps that are not fitted read 0.
name: bktel-oa
description: BKtel amplifiers
checked: capture
detect:
  oid_exists: 1.3.6.1.4.1.7501.1.2.116.5.1.1.88
devices:
  - kind: edfa
    name:
      - {oid: 1.3.6.1.4.1.7501.1.1.1.16.1.15, match: '.*[a-z].*'} # the operator's alias, if it has a letter
      - {join: ["slot ", {arc: 1}]}
    # oaStatesLaserShutdown is an alarm, which is clear (5) while the pumps run.
    state: {oid: 1.3.6.1.4.1.7501.1.2.116.2.1.1.4, on_values: [5], off_values: [0, 2, 3]}
    enabled: {oid: 1.3.6.1.4.1.7501.1.2.116.4.1.1.1, except: [1]} # oaControlLaserShutdown
    serial: {oid: 1.3.6.1.4.1.7501.1.1.1.16.1.12}
    part:
      - {oid: 1.3.6.1.4.1.7501.1.1.1.16.1.13}
      - &type {oid: 1.3.6.1.4.1.7501.1.2.116.1.2.1.2} # oaCommonType
    description: *type
    temperature: {oid: 1.3.6.1.4.1.7501.1.2.116.5.1.1.3, scale: 0.1}
    input_power: {oid: 1.3.6.1.4.1.7501.1.2.116.5.1.1.8, scale: 0.1}
    # oaOutputPwrOrGainValue is the output in constant-power mode (1), and otherwise the gain.
    output_power:
      oid: 1.3.6.1.4.1.7501.1.2.116.5.1.1.13
      scale: 0.1
      when: {oid: 1.3.6.1.4.1.7501.1.2.116.3.1.1.2, values: [1]}
    dark_input: -12 # These amplifiers are boosters, which need a strong input.
    end_of_life: {oid: 1.3.6.1.4.1.7501.1.2.116.2.1.1.32, values: [2, 3]} # oaStatesLaserCurrentHigh
    lasers:
      - current: {oid: 1.3.6.1.4.1.7501.1.2.116.5.1.1.88, scale: 0.1, unit: "%"}
        bol: 100
        threshold: {oid: 1.3.6.1.4.1.7501.1.2.116.5.1.1.89, scale: 0.1}
        max: {oid: 1.3.6.1.4.1.7501.1.2.116.5.1.1.90, scale: 0.1}
      - current: {oid: 1.3.6.1.4.1.7501.1.2.116.5.1.1.113, scale: 0.1, unit: "%"}
        bol: 100
        threshold: {oid: 1.3.6.1.4.1.7501.1.2.116.5.1.1.114, scale: 0.1}
        max: {oid: 1.3.6.1.4.1.7501.1.2.116.5.1.1.115, scale: 0.1}
        optional: true
      - current: {oid: 1.3.6.1.4.1.7501.1.2.116.5.1.1.138, scale: 0.1, unit: "%"}
        bol: 100
        threshold: {oid: 1.3.6.1.4.1.7501.1.2.116.5.1.1.139, scale: 0.1}
        max: {oid: 1.3.6.1.4.1.7501.1.2.116.5.1.1.140, scale: 0.1}
        optional: true
      - current: {oid: 1.3.6.1.4.1.7501.1.2.116.5.1.1.163, scale: 0.1, unit: "%"}
        bol: 100
        threshold: {oid: 1.3.6.1.4.1.7501.1.2.116.5.1.1.164, scale: 0.1}
        max: {oid: 1.3.6.1.4.1.7501.1.2.116.5.1.1.165, scale: 0.1}
        optional: true
      - current: {oid: 1.3.6.1.4.1.7501.1.2.116.5.1.1.188, scale: 0.1, unit: "%"}
        bol: 100
        threshold: {oid: 1.3.6.1.4.1.7501.1.2.116.5.1.1.189, scale: 0.1}
        max: {oid: 1.3.6.1.4.1.7501.1.2.116.5.1.1.190, scale: 0.1}
        optional: true
      - current: {oid: 1.3.6.1.4.1.7501.1.2.116.5.1.1.213, scale: 0.1, unit: "%"}
        bol: 100
        threshold: {oid: 1.3.6.1.4.1.7501.1.2.116.5.1.1.214, scale: 0.1}
        max: {oid: 1.3.6.1.4.1.7501.1.2.116.5.1.1.215, scale: 0.1}
        optional: true
