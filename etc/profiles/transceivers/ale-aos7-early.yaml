# ALCATEL-IND1-PORT-MIB, ddmInfoTable. An index is an ifIndex. -200000 means no reading.
# The table has no serial or part number. Later releases replace it with the table that ale-aos7 reads.
name: ale-aos7-early
description: Alcatel-Lucent Enterprise OmniSwitch transceivers, AOS 7 without the table of lanes
checked: mib
detect:
  oid_exists: 1.3.6.1.4.1.6486.801.1.2.1.5.1.1.2.5.1.11
  yields_to: [ale-aos7]
devices:
  - kind: transceiver
    optional: true
    fixed_limits: true
    name:
      - {oid: 1.3.6.1.2.1.31.1.1.1.1}
      - {join: ["port ", {arc: 1}]}
    enabled: {oid: 1.3.6.1.2.1.2.2.1.7, values: [1]}
    temperature: {oid: 1.3.6.1.4.1.6486.801.1.2.1.5.1.1.2.5.1.1, scale: 0.001, invalid: [-200000]}
    output_power: {oid: 1.3.6.1.4.1.6486.801.1.2.1.5.1.1.2.5.1.16, scale: 0.001, invalid: [-200000]}
    lasers:
      - current: {oid: 1.3.6.1.4.1.6486.801.1.2.1.5.1.1.2.5.1.11, scale: 0.001, invalid: [-200000]}
        threshold: {oid: 1.3.6.1.4.1.6486.801.1.2.1.5.1.1.2.5.1.14, scale: 0.001, invalid: [-200000]}
        max: {oid: 1.3.6.1.4.1.6486.801.1.2.1.5.1.1.2.5.1.15, scale: 0.001, invalid: [-200000]}
