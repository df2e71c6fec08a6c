# TIMETRA-PORT-MIB. An index is chassis.port, and the port is an ifIndex.
# A module with several lanes reads 0 in its own row, and has the rows chassis.port.lane in
# tmnxDDMLaneTable. A dark lane reads 0 or 1.
# An externally calibrated module reports raw values, which need its slope (in 1/256) and offset.
name: nokia-sros
description: Nokia SR OS transceivers (7750 SR, 7705 SAR, 7250 IXR, 7210 SAS)
checked: capture
detect:
  oid_exists: [1.3.6.1.4.1.6527.3.1.2.2.4.31.1.11, 1.3.6.1.4.1.6527.3.1.2.2.4.66.1.7]
devices:
  - kind: transceiver
    optional: true
    index_length: 2
    name:
      - {oid: 1.3.6.1.2.1.31.1.1.1.1, index: {arc: 2}}
      - {join: ["port ", {arc: 2}]}
    enabled: {oid: 1.3.6.1.2.1.2.2.1.7, index: {arc: 2}, values: [1]}
    serial: {oid: 1.3.6.1.4.1.6527.3.1.2.2.4.2.1.45}
    part: {oid: 1.3.6.1.4.1.6527.3.1.2.2.4.2.1.46}
    temperature:
      - sum:
          - product: [{oid: 1.3.6.1.4.1.6527.3.1.2.2.4.31.1.1, invalid: [0]}, {oid: 1.3.6.1.4.1.6527.3.1.2.2.4.31.1.50, scale: 0.00390625, invalid: [0]}]
          - {oid: 1.3.6.1.4.1.6527.3.1.2.2.4.31.1.51}
        scale: 0.00390625
        when: &externally-calibrated {oid: 1.3.6.1.4.1.6527.3.1.2.2.4.31.1.40, values: [1]}
      - {oid: 1.3.6.1.4.1.6527.3.1.2.2.4.31.1.1, scale: 0.00390625, invalid: [0]}
      - {oid: 1.3.6.1.4.1.6527.3.1.2.2.4.66.1.2, scale: 0.00390625, invalid: [0]}
    output_power:
      - sum:
          - product: [{oid: 1.3.6.1.4.1.6527.3.1.2.2.4.31.1.16, invalid: [0]}, {oid: 1.3.6.1.4.1.6527.3.1.2.2.4.31.1.48, scale: 0.00390625, invalid: [0]}]
          - {oid: 1.3.6.1.4.1.6527.3.1.2.2.4.31.1.49}
        scale: 0.0001
        unit: mW
        when: *externally-calibrated
      - {oid: 1.3.6.1.4.1.6527.3.1.2.2.4.31.1.16, scale: 0.0001, unit: mW, invalid: [0]}
      - {oid: 1.3.6.1.4.1.6527.3.1.2.2.4.66.1.12, scale: 0.0001, unit: mW, invalid: [0, 1]}
    lasers:
      - name: module
        optional: true
        current:
          - sum:
              - product: [{oid: 1.3.6.1.4.1.6527.3.1.2.2.4.31.1.11, invalid: [0]}, {oid: 1.3.6.1.4.1.6527.3.1.2.2.4.31.1.46, scale: 0.00390625, invalid: [0]}]
              - {oid: 1.3.6.1.4.1.6527.3.1.2.2.4.31.1.47}
            scale: 0.002
            when: *externally-calibrated
          - {oid: 1.3.6.1.4.1.6527.3.1.2.2.4.31.1.11, scale: 0.002}
        threshold:
          - sum:
              - product: [{oid: 1.3.6.1.4.1.6527.3.1.2.2.4.31.1.14, invalid: [0]}, {oid: 1.3.6.1.4.1.6527.3.1.2.2.4.31.1.46, scale: 0.00390625, invalid: [0]}]
              - {oid: 1.3.6.1.4.1.6527.3.1.2.2.4.31.1.47}
            scale: 0.002
            when: *externally-calibrated
          - {oid: 1.3.6.1.4.1.6527.3.1.2.2.4.31.1.14, scale: 0.002}
        max:
          - sum:
              - product: [{oid: 1.3.6.1.4.1.6527.3.1.2.2.4.31.1.15, invalid: [0]}, {oid: 1.3.6.1.4.1.6527.3.1.2.2.4.31.1.46, scale: 0.00390625, invalid: [0]}]
              - {oid: 1.3.6.1.4.1.6527.3.1.2.2.4.31.1.47}
            scale: 0.002
            when: *externally-calibrated
          - {oid: 1.3.6.1.4.1.6527.3.1.2.2.4.31.1.15, scale: 0.002}
      - each_row: true
        optional: true
        current:
          - {oid: 1.3.6.1.4.1.6527.3.1.2.2.4.66.1.7, scale: 0.002, invalid: [1]}
          - {oid: 1.3.6.1.4.1.6527.3.1.2.2.4.66.1.7, offset: -1} # A raw 1 becomes 0 mA.
        threshold: {oid: 1.3.6.1.4.1.6527.3.1.2.2.4.66.1.10, scale: 0.002}
        max: {oid: 1.3.6.1.4.1.6527.3.1.2.2.4.66.1.11, scale: 0.002}
