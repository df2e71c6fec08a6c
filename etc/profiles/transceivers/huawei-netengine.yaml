# HUAWEI-ENTITY-EXTENT-MIB. An index is entPhysicalIndex.
# Column 31 lists the lanes' currents as text in mA. Where it is empty, column 7 has one lane.
# The MIB gives column 7 in µA, but a NetEngine 8000 reports mA. So a value below 100 is read as mA,
# and a value of 1000 or more as µA. A value between them is mA only while the module emits light,
# because no laser does so on less than 1 mA.
name: huawei-netengine
description: Huawei NetEngine router transceivers
checked: capture
detect:
  oid_exists: 1.3.6.1.4.1.2011.5.25.31.1.1.3.1.7
  sys_descr: 'NetEngine ?[0-9]|[^a-z]NE[0-9]{2}'
  yields_to: [huawei-gpon, huawei-epon]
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
        invalid: [2147483646, 2147483647]
        when: {oid: 1.3.6.1.4.1.2011.5.25.31.1.1.3.1.7, above: 0}
    lasers:
      - current:
          - {oid: 1.3.6.1.4.1.2011.5.25.31.1.1.3.1.31, item: 1, match: &decimal '^ *([0-9]+[.][0-9]+)', invalid: [0]}
          - oid: 1.3.6.1.4.1.2011.5.25.31.1.1.3.1.7
            when:
              - {oid: 1.3.6.1.4.1.2011.5.25.31.1.1.3.1.7, above: 0, below: 1000}
              - any:
                  - {oid: 1.3.6.1.4.1.2011.5.25.31.1.1.3.1.7, below: 100}
                  - {oid: 1.3.6.1.4.1.2011.5.25.31.1.1.3.1.9, above: -2000, below: 2000, except: [-1, 0]}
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
