# NSCRTV-HFCEMS-OPTICALAMPLIFIER-MIB. The agent is one amplifier, with a row for each pump. The MIB
# has no object for on and off, so the currents give the state.
name: nscrtv-edfa
description: NSCRTV amplifiers (Glassway and other CATV makers)
checked: capture
detect:
  oid_exists: 1.3.6.1.4.1.17409.1.11.4.1.2
devices:
  - kind: edfa
    index_length: 0
    serial: {oid: 1.3.6.1.4.1.17409.1.3.3.2.2.1.5} # commonDeviceSerialNumber
    part: &model {oid: 1.3.6.1.4.1.17409.1.3.3.2.2.1.4} # commonDeviceModelNumber
    description: *model
    temperature:
      - {oid: 1.3.6.1.4.1.17409.1.3.3.2.2.1.12} # commonDeviceInternalTemperature
      - {oid: 1.3.6.1.4.1.17409.1.3.1.13} # commonInternalTemperature
    output_power: {oid: 1.3.6.1.4.1.17409.1.11.2, scale: 0.1} # oaOutputOpticalPower
    input_power: {oid: 1.3.6.1.4.1.17409.1.11.3, scale: 0.1} # oaInputOpticalPower
    dark_input: -12 # These amplifiers are boosters, which shut down at about -10 dBm.
    lasers:
      - each_row: true
        current: {oid: 1.3.6.1.4.1.17409.1.11.4.1.2} # oaPumpBIAS
        # analogAlarmHI and analogAlarmHIHI are indexed by the length (13) and the arcs of the
        # current's OID. They are writable and may be mere defaults, so they are marked as inferred.
        threshold: {oid: 1.3.6.1.4.1.17409.1.1.1.1.5.13.1.3.6.1.4.1.17409.1.11.4.1.2, inferred: true}
        max: {oid: 1.3.6.1.4.1.17409.1.1.1.1.4.13.1.3.6.1.4.1.17409.1.11.4.1.2, inferred: true}
    traps:
      - {oid: 1.3.6.1.4.1.17409.1.0.1} # hfcAlarmEvent
