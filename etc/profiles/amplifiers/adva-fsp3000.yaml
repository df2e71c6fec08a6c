# ADVA-FSPR7-PM-MIB and ADVA-FSPR7-MIB. An index is shelf.slot.port.ext.class. A card is one
# amplifier, with a pump for each port row.
name: adva-fsp3000
description: ADVA FSP 3000 R7 amplifier cards
checked: capture
detect:
  oid_exists: [1.3.6.1.4.1.2544.1.11.11.17.2.1.1.1.2, 1.3.6.1.4.1.2544.1.11.11.17.2.1.1.1.13]
devices:
  - kind: edfa
    rows:
      - {oid: 1.3.6.1.4.1.2544.1.11.11.17.2.1.1.1.2}
      - {oid: 1.3.6.1.4.1.2544.1.11.11.17.2.1.1.1.13}
    index_length: 2
    state: {oid: 1.3.6.1.4.1.2544.1.11.7.3.6.1.1.46, on_values: [1, 2]} # opticalMuxOperState
    serial: {oid: 1.3.6.1.4.1.2544.1.11.7.10.1.1.12, suffix: 0.0.6}
    description: {oid: 1.3.6.1.4.1.2544.1.11.7.10.1.1.7, suffix: 0.0.6}
    temperature:
      - {oid: 1.3.6.1.4.1.2544.1.11.11.1.2.1.1.1.5, scale: 0.1, invalid: [-2147483648]}
      - {oid: 1.3.6.1.4.1.2544.1.11.11.1.2.1.1.1.3, scale: 0.1, invalid: [-2147483648]}
    output_power: {oid: 1.3.6.1.4.1.2544.1.11.11.17.2.1.1.1.26, scale: 0.1}
    input_power: {oid: 1.3.6.1.4.1.2544.1.11.11.17.2.1.1.1.27, scale: 0.1}
    operating_hours: {oid: 1.3.6.1.4.1.2544.1.11.11.17.2.1.1.1.16, scale: 0.1}
    lasers:
      - each_row: true
        name: {oid: 1.3.6.1.4.1.2544.1.11.7.2.17.1.6} # such as OM-1-5-1
        current: {oid: 1.3.6.1.4.1.2544.1.11.11.17.2.1.1.1.2}
      - {name: pump1, optional: true, current: {oid: 1.3.6.1.4.1.2544.1.11.11.17.2.1.1.1.13}}
      - {name: pump2, optional: true, current: {oid: 1.3.6.1.4.1.2544.1.11.11.17.2.1.1.1.14}}
      - {name: pump3, optional: true, current: {oid: 1.3.6.1.4.1.2544.1.11.11.17.2.1.1.1.15}}
      - {name: pump4, optional: true, current: {oid: 1.3.6.1.4.1.2544.1.11.11.17.2.1.1.1.21}}
    traps:
      - {oid: 1.3.6.1.4.1.2544.1.11.7.5.0.20, end_of_life: true, any_card: true} # alarmLaserEndOfLife
      - {oid: 1.3.6.1.4.1.2544.1.11.7.5.0.25} # alarmAutoPowerShutdown
      - {oid: 1.3.6.1.4.1.2544.1.11.7.5.0.57} # alarmLaserBiasCurrAbnormal
