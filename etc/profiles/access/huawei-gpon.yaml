# HUAWEI-XPON-MIB and HUAWEI-XPON-COMMON-MIB. An ONU's index is ifIndex.ontId.
# Power reduction is off by default, and older firmware lacks its objects.
name: huawei-gpon
description: Huawei SmartAX GPON ports and ONUs, with sleep state and time asleep
checked: capture
detect:
  oid_exists:
    - 1.3.6.1.4.1.2011.6.128.1.1.2.43.1.3
    - 1.3.6.1.4.1.2011.6.128.1.1.2.46.1.15
    - 1.3.6.1.4.1.2011.6.128.1.1.2.23.1.3
devices:
  - kind: onu
    rows:
      - {oid: 1.3.6.1.4.1.2011.6.128.1.1.2.43.1.3}
      - {oid: 1.3.6.1.4.1.2011.6.128.1.1.2.46.1.15}
    state:
      oid: 1.3.6.1.4.1.2011.6.128.1.1.2.46.1.15 # hwGponDeviceOntControlRunStatus
      on_values: [1]
      down_values: [2]
      when_on:
        oid: 1.3.6.1.4.1.2011.6.145.1.1.1.4.1.18 # hwXponOntInfoPowerReductionStatus
        sleep_values: [2, 3, 4]
      when_down:
        oid: 1.3.6.1.4.1.2011.6.128.1.1.2.46.1.24 # hwGponDeviceOntControlLastDownCause
        off_values: [13] # dying gasp
    serial: {oid: 1.3.6.1.4.1.2011.6.128.1.1.2.43.1.3, format: gpon} # hwGponDeviceOntSn
    description: {oid: 1.3.6.1.4.1.2011.6.128.1.1.2.43.1.9} # hwGponDeviceOntDespt
    temperature: {oid: 1.3.6.1.4.1.2011.6.128.1.1.2.51.1.1, invalid: [2147483647]}
    output_power: {oid: 1.3.6.1.4.1.2011.6.128.1.1.2.51.1.3, scale: 0.01, invalid: [2147483647]}
    lasers:
      - current: {oid: 1.3.6.1.4.1.2011.6.128.1.1.2.51.1.2, invalid: [2147483647, -1, 0]} # mA
    counters_with_currents: true
    sleep_time: # seconds of doze, cyclic sleep and watchful sleep
      oid:
        - 1.3.6.1.4.1.2011.6.145.1.1.2.14.1.1
        - 1.3.6.1.4.1.2011.6.145.1.1.2.14.1.2
        - 1.3.6.1.4.1.2011.6.145.1.1.2.14.1.3
    traps:
      - oid: 1.3.6.1.4.1.2011.6.128.1.1.12.3.0.100 # hwXponProfOntRunStateChangeTrap
        index: [1.3.6.1.2.1.2.2.1.1, 1.3.6.1.4.1.2011.6.128.1.1.2.41.1.1]
      # Dying gasp, loss of signal, and their recoveries. These name no ifIndex.
      - {oid: 1.3.6.1.4.1.2011.6.128.1.1.12.2.2.0.18}
      - {oid: 1.3.6.1.4.1.2011.6.128.1.1.12.2.2.0.19}
      - {oid: 1.3.6.1.4.1.2011.6.128.1.1.12.2.2.0.12}
      - {oid: 1.3.6.1.4.1.2011.6.128.1.1.12.2.2.0.13}

  # A port with no ONU reads "down" in ifTable while its laser is lit, so the current is the state.
  - kind: olt
    description: {oid: 1.3.6.1.2.1.31.1.1.1.1} # ifName
    temperature: {oid: 1.3.6.1.4.1.2011.6.128.1.1.2.23.1.1, invalid: [2147483647]}
    output_power: {oid: 1.3.6.1.4.1.2011.6.128.1.1.2.23.1.4, scale: 0.01, invalid: [2147483647]}
    lasers:
      - current: {oid: 1.3.6.1.4.1.2011.6.128.1.1.2.23.1.3, invalid: [2147483647, -1]}
