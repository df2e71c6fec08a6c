# FS-SWITCH-V2-MIB. An index is an ifIndex. Readings are text, in which commas separate the lanes.
name: fs-centec
description: Transceivers of FS switches with Centec software (S5800, S5850)
checked: capture
detect:
  oid_exists: 1.3.6.1.4.1.52642.1.37.1.10.4.1.5
devices:
  - kind: transceiver
    optional: true
    name:
      - {oid: 1.3.6.1.2.1.31.1.1.1.1}
      - {join: ["port ", {arc: 1}]}
    enabled: {oid: 1.3.6.1.2.1.2.2.1.7, values: [1]}
    serial: {oid: 1.3.6.1.4.1.52642.1.37.1.10.1.1.4}
    part: {oid: 1.3.6.1.4.1.52642.1.37.1.10.1.1.3}
    temperature: {oid: 1.3.6.1.4.1.52642.1.37.1.10.2.1.5, item: 1, invalid: [0]}
    output_power:
      oid: 1.3.6.1.4.1.52642.1.37.1.10.5.1.5
      item: 1
      when: {oid: 1.3.6.1.4.1.52642.1.37.1.10.4.1.5, item: 1, above: 0}
    lasers:
      - &lane
        current: {oid: 1.3.6.1.4.1.52642.1.37.1.10.4.1.5, item: 1}
        threshold: {oid: 1.3.6.1.4.1.52642.1.37.1.10.4.1.3, item: 1}
        max: {oid: 1.3.6.1.4.1.52642.1.37.1.10.4.1.1, item: 1}
      - {<<: *lane, optional: true, current: {oid: 1.3.6.1.4.1.52642.1.37.1.10.4.1.5, item: 2}}
      - {<<: *lane, optional: true, current: {oid: 1.3.6.1.4.1.52642.1.37.1.10.4.1.5, item: 3}}
      - {<<: *lane, optional: true, current: {oid: 1.3.6.1.4.1.52642.1.37.1.10.4.1.5, item: 4}}
      - {<<: *lane, optional: true, current: {oid: 1.3.6.1.4.1.52642.1.37.1.10.4.1.5, item: 5}}
      - {<<: *lane, optional: true, current: {oid: 1.3.6.1.4.1.52642.1.37.1.10.4.1.5, item: 6}}
      - {<<: *lane, optional: true, current: {oid: 1.3.6.1.4.1.52642.1.37.1.10.4.1.5, item: 7}}
      - {<<: *lane, optional: true, current: {oid: 1.3.6.1.4.1.52642.1.37.1.10.4.1.5, item: 8}}
