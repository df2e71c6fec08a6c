# AT-PLUGGABLE-DIAGNOSTICS-MIB. The index is ifIndex.lane, and each quantity has a table of its own.
# The MIB has no serial, and its limits are read-only values from the module.
name: allied-telesis
description: Allied Telesis AlliedWare Plus transceivers
checked: mib
detect:
  oid_exists: 1.3.6.1.4.1.207.8.4.4.3.28.1.3.1.3
devices:
  - kind: transceiver
    optional: true
    fixed_limits: true
    index_length: 1
    name:
      - {oid: 1.3.6.1.2.1.31.1.1.1.1}
      - {oid: 1.3.6.1.2.1.2.2.1.2}
      - {join: ["port ", {arc: 1}]}
    enabled: {oid: 1.3.6.1.2.1.2.2.1.7, values: [1]}
    temperature: {oid: 1.3.6.1.4.1.207.8.4.4.3.28.1.1.1.3, scale: 0.001}
    output_power: {oid: 1.3.6.1.4.1.207.8.4.4.3.28.1.4.1.3, scale: 0.0001, unit: mW}
    lasers:
      - each_row: true
        optional: true
        current: {oid: 1.3.6.1.4.1.207.8.4.4.3.28.1.3.1.3, scale: 0.001}
        threshold: {oid: 1.3.6.1.4.1.207.8.4.4.3.28.1.3.1.8, scale: 0.001}
        max: {oid: 1.3.6.1.4.1.207.8.4.4.3.28.1.3.1.5, scale: 0.001}
