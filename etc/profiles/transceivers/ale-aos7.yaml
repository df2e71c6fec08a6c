# ALCATEL-IND1-PORT-MIB, ddmPortInfoTable. An index is ifIndex.lane. -200000 means no reading.
# The table has no serial or part number.
name: ale-aos7
description: Alcatel-Lucent Enterprise OmniSwitch transceivers, AOS 7 and 8
checked: capture
detect:
  oid_exists: 1.3.6.1.4.1.6486.801.1.2.1.5.1.1.2.6.1.12
devices:
  - kind: transceiver
    optional: true
    fixed_limits: true
    index_length: 1
    name:
      - {oid: 1.3.6.1.2.1.31.1.1.1.1}
      - {join: ["port ", {arc: 1}]}
    enabled: {oid: 1.3.6.1.2.1.2.2.1.7, values: [1]}
    temperature: {oid: 1.3.6.1.4.1.6486.801.1.2.1.5.1.1.2.6.1.2, scale: 0.001, invalid: [-200000]}
    output_power: {oid: 1.3.6.1.4.1.6486.801.1.2.1.5.1.1.2.6.1.17, scale: 0.001, invalid: [-200000]}
    lasers:
      - each_row: true
        optional: true
        current: {oid: 1.3.6.1.4.1.6486.801.1.2.1.5.1.1.2.6.1.12, scale: 0.001, invalid: [-200000]}
        threshold: {oid: 1.3.6.1.4.1.6486.801.1.2.1.5.1.1.2.6.1.15, scale: 0.001, invalid: [-200000]}
        max: {oid: 1.3.6.1.4.1.6486.801.1.2.1.5.1.1.2.6.1.16, scale: 0.001, invalid: [-200000]}
