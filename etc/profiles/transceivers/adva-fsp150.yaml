# CM-PERFORMANCE-MIB and CM-FACILITY-MIB. Access, network and traffic ports have a table each.
# An index is element.shelf.slot.port. The statistics add an interval to it, and interval 3 is read.
# The current is in whole mA, the power is in whole dBm, and the tables have no limits.
# An empty cage reads 0 throughout, so a dark row is a module only if it has a serial.
name: adva-fsp150
description: ADVA FSP 150 transceivers
checked: capture
detect:
  oid_exists:
    - 1.3.6.1.4.1.2544.1.12.5.1.1.1.32
    - 1.3.6.1.4.1.2544.1.12.5.1.5.1.32
    - 1.3.6.1.4.1.2544.1.12.5.1.21.1.32
devices:
  - kind: transceiver
    prefix: access
    optional: true
    index_length: 4
    where:
      any:
        - {oid: 1.3.6.1.4.1.2544.1.12.5.1.1.1.32, suffix: 3, above: 0}
        - {oid: 1.3.6.1.4.1.2544.1.12.4.1.1.1.15, match: "[1-9]"}
    name:
      - {oid: 1.3.6.1.2.1.31.1.1.1.1, index: {oid: 1.3.6.1.4.1.2544.1.12.4.1.1.1.2}}
      - {join: ["ACCESS PORT-", &place {join: [{arc: 1}, "-", {arc: 2}, "-", {arc: 3}, "-", {arc: 4}]}]}
    enabled: {oid: 1.3.6.1.2.1.2.2.1.7, index: {oid: 1.3.6.1.4.1.2544.1.12.4.1.1.1.2}, values: [1]}
    serial: {oid: 1.3.6.1.4.1.2544.1.12.4.1.1.1.15}
    part: {oid: 1.3.6.1.4.1.2544.1.12.4.1.1.1.14}
    temperature:
      oid: 1.3.6.1.4.1.2544.1.12.5.1.1.1.39
      suffix: 3
      when: &access-lit {oid: 1.3.6.1.4.1.2544.1.12.5.1.1.1.32, suffix: 3, above: 0}
    output_power: {oid: 1.3.6.1.4.1.2544.1.12.5.1.1.1.33, suffix: 3, when: *access-lit}
    lasers:
      - current: {oid: 1.3.6.1.4.1.2544.1.12.5.1.1.1.32, suffix: 3}

  - kind: transceiver
    prefix: network
    optional: true
    index_length: 4
    where:
      any:
        - {oid: 1.3.6.1.4.1.2544.1.12.5.1.5.1.32, suffix: 3, above: 0}
        - {oid: 1.3.6.1.4.1.2544.1.12.4.1.7.1.15, match: "[1-9]"}
    name:
      - {oid: 1.3.6.1.2.1.31.1.1.1.1, index: {oid: 1.3.6.1.4.1.2544.1.12.4.1.7.1.2}}
      - {join: ["NETWORK PORT-", *place]}
    enabled: {oid: 1.3.6.1.2.1.2.2.1.7, index: {oid: 1.3.6.1.4.1.2544.1.12.4.1.7.1.2}, values: [1]}
    serial: {oid: 1.3.6.1.4.1.2544.1.12.4.1.7.1.15}
    part: {oid: 1.3.6.1.4.1.2544.1.12.4.1.7.1.14}
    temperature:
      oid: 1.3.6.1.4.1.2544.1.12.5.1.5.1.40
      suffix: 3
      when: &network-lit {oid: 1.3.6.1.4.1.2544.1.12.5.1.5.1.32, suffix: 3, above: 0}
    output_power: {oid: 1.3.6.1.4.1.2544.1.12.5.1.5.1.33, suffix: 3, when: *network-lit}
    lasers:
      - current: {oid: 1.3.6.1.4.1.2544.1.12.5.1.5.1.32, suffix: 3}

  - kind: transceiver
    prefix: traffic
    optional: true
    index_length: 4
    where:
      any:
        - {oid: 1.3.6.1.4.1.2544.1.12.5.1.21.1.32, suffix: 3, above: 0}
        - {oid: 1.3.6.1.4.1.2544.1.12.4.1.27.1.15, match: "[1-9]"}
    name:
      - {oid: 1.3.6.1.2.1.31.1.1.1.1, index: {oid: 1.3.6.1.4.1.2544.1.12.4.1.27.1.2}}
      - {join: ["ETH PORT-", *place]}
    enabled: {oid: 1.3.6.1.2.1.2.2.1.7, index: {oid: 1.3.6.1.4.1.2544.1.12.4.1.27.1.2}, values: [1]}
    serial: {oid: 1.3.6.1.4.1.2544.1.12.4.1.27.1.15}
    part: {oid: 1.3.6.1.4.1.2544.1.12.4.1.27.1.14}
    temperature:
      oid: 1.3.6.1.4.1.2544.1.12.5.1.21.1.41
      suffix: 3
      when: &traffic-lit {oid: 1.3.6.1.4.1.2544.1.12.5.1.21.1.32, suffix: 3, above: 0}
    output_power: {oid: 1.3.6.1.4.1.2544.1.12.5.1.21.1.33, suffix: 3, when: *traffic-lit}
    lasers:
      - current: {oid: 1.3.6.1.4.1.2544.1.12.5.1.21.1.32, suffix: 3}
