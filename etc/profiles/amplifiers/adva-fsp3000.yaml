# ADVA-FSPR7-PM-MIB and ADVA-FSPR7-MIB. The index is shelf.slot.port.ext.class, and a card's own row
# ends in 0.0.6. A card is one amplifier, with a pump for each port row.
#
# The powers are those of the card's first port row, which also has the card's gain. On a card with
# two stages, the powers in the second row are not the amplifier's input and output.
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
    name: {join: ["MOD-", {arc: 1}, "-", {arc: 2}]}
    state: {oid: 1.3.6.1.4.1.2544.1.11.7.3.6.1.1.46, on_values: [1, 2]} # opticalMuxOperState
    # opticalMuxAdmin is 0 if undefined, 1 if unassigned and 6 if disabled.
    enabled: {oid: 1.3.6.1.4.1.2544.1.11.7.3.6.1.1.29, invalid: [0], except: [1, 6]}
    serial: {oid: 1.3.6.1.4.1.2544.1.11.7.10.1.1.12, suffix: 0.0.6}
    part:
      - {oid: 1.3.6.1.4.1.2544.1.11.7.10.1.1.13, suffix: 0.0.6}
      - &unit_name {oid: 1.3.6.1.4.1.2544.1.11.7.10.1.1.7, suffix: 0.0.6} # advaInventoryUnitName
    description: *unit_name
    temperature:
      - {oid: 1.3.6.1.4.1.2544.1.11.11.1.2.1.1.1.5, scale: 0.1, invalid: [-2147483648]} # the card
      - {oid: 1.3.6.1.4.1.2544.1.11.11.1.2.1.1.1.3, scale: 0.1, invalid: [-2147483648]} # its submodule
    output_power: {oid: 1.3.6.1.4.1.2544.1.11.11.17.2.1.1.1.26, scale: 0.1, invalid: [-2147483648]}
    input_power: {oid: 1.3.6.1.4.1.2544.1.11.11.17.2.1.1.1.27, scale: 0.1, invalid: [-2147483648]}
    operating_hours: {oid: 1.3.6.1.4.1.2544.1.11.11.17.2.1.1.1.16, scale: 0.1}

    # alarmOpticalMuxSeverity has a row for each standing alarm. The index is the port's index and
    # then the type of alarm, where 20 is the laser's end of life. The severity 6 means cleared.
    # If the agent has never had a row in this table, the test has no answer and the traps decide.
    end_of_life:
      oid: &severity 1.3.6.1.4.1.2544.1.11.7.4.28.1.2
      find:
        - {arc: 6, values: [20]}
        - {arc: 1, equals: {arc: 1}}
        - {arc: 2, equals: {arc: 2}}
        - {oid: *severity, except: [6]}
      exists: true
    lasers:
      - each_row: true
        name: {oid: 1.3.6.1.4.1.2544.1.11.7.2.17.1.6} # such as OM-1-5-1
        current: {oid: 1.3.6.1.4.1.2544.1.11.11.17.2.1.1.1.2}
      - {name: pump1, optional: true, current: {oid: 1.3.6.1.4.1.2544.1.11.11.17.2.1.1.1.13}}
      - {name: pump2, optional: true, current: {oid: 1.3.6.1.4.1.2544.1.11.11.17.2.1.1.1.14}}
      - {name: pump3, optional: true, current: {oid: 1.3.6.1.4.1.2544.1.11.11.17.2.1.1.1.15}}
      - {name: pump4, optional: true, current: {oid: 1.3.6.1.4.1.2544.1.11.11.17.2.1.1.1.21}}
    traps:
      # alarmLaserEndOfLife both raises and clears the alarm. The MIB lists no objects for the trap.
      # That the trap carries the severity from the alarm's table is an inference.
      - oid: 1.3.6.1.4.1.2544.1.11.7.5.0.20
        when:
          oid:
            - *severity
            - 1.3.6.1.4.1.2544.1.11.7.4.5.1.2 # alarmEqptSeverity
            - 1.3.6.1.4.1.2544.1.11.7.4.7.1.2 # alarmFacilitySeverity
          values: [6]
        end_of_life: false
        any_card: true
      - {oid: 1.3.6.1.4.1.2544.1.11.7.5.0.20, end_of_life: true, any_card: true}
      - {oid: 1.3.6.1.4.1.2544.1.11.7.5.0.25} # alarmAutoPowerShutdown
      - {oid: 1.3.6.1.4.1.2544.1.11.7.5.0.57} # alarmLaserBiasCurrAbnormal
