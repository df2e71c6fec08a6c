# NSCRTV-HFCEMS-OPTICALAMPLIFIER-MIB. It has no on/off object, so the currents give the state.
# Its alarm limits are not read: anyone may write them, so they are no end-of-life figures.
name: nscrtv-edfa
description: NSCRTV amplifiers (Glassway and other CATV makers)
checked: capture
detect:
  oid_exists: 1.3.6.1.4.1.17409.1.11.4.1.2
devices:
  - kind: edfa
    index_length: 0
    serial: {oid: 1.3.6.1.4.1.17409.1.3.3.2.2.1.5} # commonDeviceSerialNumber
    description: {oid: 1.3.6.1.4.1.17409.1.3.3.2.2.1.4} # commonDeviceModelNumber
    temperature:
      - {oid: 1.3.6.1.4.1.17409.1.3.3.2.2.1.12} # commonDeviceInternalTemperature
      - {oid: 1.3.6.1.4.1.17409.1.3.1.13} # commonInternalTemperature
    output_power: {oid: 1.3.6.1.4.1.17409.1.11.2, scale: 0.1} # oaOutputOpticalPower
    input_power: {oid: 1.3.6.1.4.1.17409.1.11.3, scale: 0.1} # oaInputOpticalPower
    dark_input: -12 # these are boosters, which shut down at about -10 dBm
    lasers:
      - each_row: true
        current: {oid: 1.3.6.1.4.1.17409.1.11.4.1.2} # oaPumpBIAS
    traps:
      - {oid: 1.3.6.1.4.1.17409.1.0.1} # hfcAlarmEvent
