# HUAWEI-ENTITY-EXTENT-MIB. An index is entPhysicalIndex.
# Column 31 lists the lanes' currents as text in mA. Where it is empty, column 7 has one lane in µA.
# The same column is in mA on NetEngine routers, which therefore have a profile of their own.
# The output power in column 9 is in 0.01 dBm on some switches and in µW on others. It is read only
# if the module's transmit or receive power is negative, which proves that the unit is dBm.
name: huawei-vrp
description: Huawei VRP and YunShan transceivers (S, CloudEngine and AR series)
checked: capture
detect:
  oid_exists: 1.3.6.1.4.1.2011.5.25.31.1.1.3.1.7
  yields_to: [huawei-netengine, huawei-gpon, huawei-epon]
devices:
  - kind: transceiver
    optional: true
    rows: {oid: 1.3.6.1.4.1.2011.5.25.31.1.1.3.1.7}
    name:
      - {oid: 1.3.6.1.2.1.47.1.1.1.1.7} # entPhysicalName
      - {oid: 1.3.6.1.4.1.2011.5.25.31.1.1.3.1.58}
      - {join: ["entity ", {arc: 1}]}
    enabled:
      oid: 1.3.6.1.2.1.2.2.1.7
      index: {oid: 1.3.6.1.2.1.47.1.3.2.1.2, match: '[.]([0-9]+)$'} # entAliasMappingIdentifier
      values: [1]
    serial: {oid: 1.3.6.1.4.1.2011.5.25.31.1.1.3.1.4}
    part: {oid: 1.3.6.1.4.1.2011.5.25.31.1.1.3.1.25}
    temperature: {oid: 1.3.6.1.4.1.2011.5.25.31.1.1.3.1.5, invalid: [-255, -1, 2147483646, 2147483647]}
    output_power:
      - {oid: 1.3.6.1.4.1.2011.5.25.31.1.1.3.1.33, item: 1, match: '-?[0-9]+[.][0-9]+'}
      - oid: 1.3.6.1.4.1.2011.5.25.31.1.1.3.1.9
        scale: 0.01
        invalid: [-1, 2147483646, 2147483647]
        when:
          - {oid: [1.3.6.1.4.1.2011.5.25.31.1.1.3.1.8, 1.3.6.1.4.1.2011.5.25.31.1.1.3.1.9], below: -1, except: [-255]}
          - {oid: 1.3.6.1.4.1.2011.5.25.31.1.1.3.1.7, above: 0}
    lasers:
      - current:
          - {oid: 1.3.6.1.4.1.2011.5.25.31.1.1.3.1.31, item: 1, match: &decimal '^ *([0-9]+[.][0-9]+)', invalid: [0]}
          - {oid: 1.3.6.1.4.1.2011.5.25.31.1.1.3.1.7, scale: 0.001, invalid: [-255, -1, 2147483646, 2147483647]}
          - {oid: 1.3.6.1.4.1.2011.5.25.31.1.1.3.1.31, item: 1, match: *decimal} # A dark module may have only the text.
        max: &max
          oid: 1.3.6.1.4.1.2011.5.25.31.1.1.3.1.55
          scale: 0.001
          when: {oid: 1.3.6.1.4.1.2011.5.25.31.1.1.3.1.55, above: 999, below: 2147483646}
      - {optional: true, max: *max, current: {oid: 1.3.6.1.4.1.2011.5.25.31.1.1.3.1.31, item: 2, match: *decimal}}
      - {optional: true, max: *max, current: {oid: 1.3.6.1.4.1.2011.5.25.31.1.1.3.1.31, item: 3, match: *decimal}}
      - {optional: true, max: *max, current: {oid: 1.3.6.1.4.1.2011.5.25.31.1.1.3.1.31, item: 4, match: *decimal}}
      - {optional: true, max: *max, current: {oid: 1.3.6.1.4.1.2011.5.25.31.1.1.3.1.31, item: 5, match: *decimal}}
      - {optional: true, max: *max, current: {oid: 1.3.6.1.4.1.2011.5.25.31.1.1.3.1.31, item: 6, match: *decimal}}
      - {optional: true, max: *max, current: {oid: 1.3.6.1.4.1.2011.5.25.31.1.1.3.1.31, item: 7, match: *decimal}}
      - {optional: true, max: *max, current: {oid: 1.3.6.1.4.1.2011.5.25.31.1.1.3.1.31, item: 8, match: *decimal}}
