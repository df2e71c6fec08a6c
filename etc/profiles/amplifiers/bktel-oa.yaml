# BKTEL-HFC862-OA-V01-MIB. A current is a share of its value at the beginning of life. Pumps that
# are not fitted read 0. The output power is left out, since in one mode that object is the gain.
name: bktel-oa
description: BKtel amplifiers
checked: capture
detect:
  oid_exists: 1.3.6.1.4.1.7501.1.2.116.5.1.1.88
devices:
  - kind: edfa
    state: {oid: 1.3.6.1.4.1.7501.1.2.116.2.1.1.4, on_values: [5], off_values: [0, 2, 3]} # shutdown
    serial: {oid: 1.3.6.1.4.1.7501.1.1.1.16.1.12}
    description: {oid: 1.3.6.1.4.1.7501.1.2.116.1.2.1.2}
    temperature: {oid: 1.3.6.1.4.1.7501.1.2.116.5.1.1.3, scale: 0.1}
    input_power: {oid: 1.3.6.1.4.1.7501.1.2.116.5.1.1.8, scale: 0.1}
    dark_input: -12 # these are boosters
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
