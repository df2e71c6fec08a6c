# ERICSSON-ROUTER-OPTICAL-TRANSCEIVER-MIB. An index is ifIndex.type, where type 1 is the output
# power, 3 the temperature and 4 the bias current. The MIB's text gives the current in units of
# 100 µA, but its display hint and real routers use µA.
# A module with several lanes has the rows ifIndex.type.lane in a table of its own. Their scale
# is inferred from the module's, for which the MIB has the same words.
name: ericsson-ssr
description: Ericsson SSR (IPOS) transceivers
checked: capture
detect:
  oid_exists: 1.3.6.1.4.1.193.218.2.50.1.2.1.3
devices:
  - kind: transceiver
    optional: true
    index_length: 1
    rows: {oid: 1.3.6.1.4.1.193.218.2.50.1.2.1.3}
    name:
      - {oid: 1.3.6.1.2.1.31.1.1.1.1}
      - {join: ["port ", {oid: 1.3.6.1.4.1.193.218.2.50.1.1.1.1}, "/", {oid: 1.3.6.1.4.1.193.218.2.50.1.1.1.2}]}
      - {join: ["port ", {arc: 1}]}
    enabled: {oid: 1.3.6.1.2.1.2.2.1.7, values: [1]}
    serial: {oid: 1.3.6.1.4.1.193.218.2.50.1.1.1.8}
    temperature: {oid: 1.3.6.1.4.1.193.218.2.50.1.2.1.3, suffix: 3, scale: 0.001}
    output_power:
      - {oid: 1.3.6.1.4.1.193.218.2.50.1.2.1.3, suffix: 1, scale: 0.001}
      - {oid: 1.3.6.1.4.1.193.218.2.50.1.3.1.3, suffix: "1.1", scale: 0.001}
    lasers:
      - name: module
        optional: true
        current: {oid: 1.3.6.1.4.1.193.218.2.50.1.2.1.3, suffix: 4, scale: 0.001}
        threshold: {oid: 1.3.6.1.4.1.193.218.2.50.1.2.1.5, suffix: 4, scale: 0.001}
        max: {oid: 1.3.6.1.4.1.193.218.2.50.1.2.1.4, suffix: 4, scale: 0.001}
      - name: "1"
        optional: true
        current: {oid: 1.3.6.1.4.1.193.218.2.50.1.3.1.3, suffix: "4.1", scale: 0.001, inferred: true}
        threshold: {oid: 1.3.6.1.4.1.193.218.2.50.1.3.1.5, suffix: "4.1", scale: 0.001, inferred: true}
        max: {oid: 1.3.6.1.4.1.193.218.2.50.1.3.1.4, suffix: "4.1", scale: 0.001, inferred: true}
      - name: "2"
        optional: true
        current: {oid: 1.3.6.1.4.1.193.218.2.50.1.3.1.3, suffix: "4.2", scale: 0.001, inferred: true}
        threshold: {oid: 1.3.6.1.4.1.193.218.2.50.1.3.1.5, suffix: "4.2", scale: 0.001, inferred: true}
        max: {oid: 1.3.6.1.4.1.193.218.2.50.1.3.1.4, suffix: "4.2", scale: 0.001, inferred: true}
      - name: "3"
        optional: true
        current: {oid: 1.3.6.1.4.1.193.218.2.50.1.3.1.3, suffix: "4.3", scale: 0.001, inferred: true}
        threshold: {oid: 1.3.6.1.4.1.193.218.2.50.1.3.1.5, suffix: "4.3", scale: 0.001, inferred: true}
        max: {oid: 1.3.6.1.4.1.193.218.2.50.1.3.1.4, suffix: "4.3", scale: 0.001, inferred: true}
      - name: "4"
        optional: true
        current: {oid: 1.3.6.1.4.1.193.218.2.50.1.3.1.3, suffix: "4.4", scale: 0.001, inferred: true}
        threshold: {oid: 1.3.6.1.4.1.193.218.2.50.1.3.1.5, suffix: "4.4", scale: 0.001, inferred: true}
        max: {oid: 1.3.6.1.4.1.193.218.2.50.1.3.1.4, suffix: "4.4", scale: 0.001, inferred: true}
