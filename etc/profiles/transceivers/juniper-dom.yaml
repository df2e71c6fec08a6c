# JUNIPER-DOM-MIB and JUNIPER-IFOPTICS-MIB. A module's index is its ifIndex, and a lane's is
# ifIndex.lane. An empty cage has a row of zeros.
#
# These MIBs have no serial, so a swap shows only as a change of the module's own limits.
name: juniper-dom
description: Juniper transceivers and coherent ports
checked: capture
detect:
  oid_exists:
    - &module 1.3.6.1.4.1.2636.3.60.1.1.1.1.6 # jnxDomCurrentTxLaserBiasCurrent
    - &coherent 1.3.6.1.4.1.2636.3.71.1.2.1.1.35 # jnxPMCurTxLaserBiasCurrent
devices:
  - kind: transceiver
    index_length: 1
    optional: true
    fixed_limits: true
    # A module that is fitted has a temperature or a limit, even while it is dark.
    where:
      any:
        - oid: [&temperature 1.3.6.1.4.1.2636.3.60.1.1.1.1.8, &alarm 1.3.6.1.4.1.2636.3.60.1.1.1.1.13]
          except: [0]
        - {oid: [*module, *coherent, &lanes 1.3.6.1.4.1.2636.3.60.1.2.1.1.7], above: 0}
        - {oid: *lanes, suffix: 1, above: 0}
    name: {oid: &ifName 1.3.6.1.2.1.31.1.1.1.1}
    description: {oid: *ifName}
    enabled: {oid: 1.3.6.1.2.1.2.2.1.7, values: [1]} # ifAdminStatus
    temperature: {oid: *temperature, invalid: [0]}
    output_power:
      - oid: 1.3.6.1.4.1.2636.3.60.1.1.1.1.7
        scale: 0.01
        when: {oid: *module, above: 0}
      - {oid: 1.3.6.1.4.1.2636.3.60.1.2.1.1.8, scale: 0.01} # the first lane's
      - {oid: 1.3.6.1.4.1.2636.3.71.1.2.1.1.7, scale: 0.01}
    lasers:
      # The module's own row repeats lane 0, so it is used only if there is no second lane.
      - optional: true
        current: {oid: *module, scale: 0.001, when: {oid: *lanes, suffix: 1, exists: false}}
        threshold: &threshold {oid: 1.3.6.1.4.1.2636.3.60.1.1.1.1.15, scale: 0.001}
        max: &max {oid: *alarm, scale: 0.001}
      - each_row: true
        optional: true
        current:
          oid: *lanes
          scale: 0.001
          when:
            any:
              - {oid: *lanes, index: [{arc: 1}, 1], exists: true}
              - {oid: *module, values: [0]}
        threshold: *threshold
        max: *max
      - {name: coherent, optional: true, current: {oid: *coherent, scale: 0.1}}
