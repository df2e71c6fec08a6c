# NPT-SYSTEM-MIB. An index is the module's number, and a lane's is module.lane, counted from 0.
# Where a module has lanes, the current in its own row is 0 or the sum of theirs.
# nptMaxLaserBiasCur is the current of the highest lane, so it is no limit.
# The inventory has an index of its own, and is joined by the port's name.
name: ribbon-neptune
description: Ribbon (ECI) Neptune transceivers
checked: capture
detect:
  oid_exists: [1.3.6.1.4.1.1286.5.1.1.2.1.8.4.1.1.4, 1.3.6.1.4.1.1286.5.1.1.2.1.8.4.2.1.6]
devices:
  - kind: transceiver
    optional: true
    index_length: 1
    name:
      - &lane-port {oid: 1.3.6.1.4.1.1286.5.1.1.2.1.8.4.2.1.3, match: 'port-name=(.+)'}
      - &module-port {oid: 1.3.6.1.4.1.1286.5.1.1.2.1.8.4.1.1.2, match: 'port-name=(.+)'}
      - {join: ["module ", {arc: 1}]}
    serial:
      oid: 1.3.6.1.4.1.1286.5.1.1.2.1.8.3.1.5
      find: &same-port
        - {oid: 1.3.6.1.4.1.1286.5.1.1.2.1.8.3.1.2, match: 'port-name=(.+)', equals: [*lane-port, *module-port]}
    part: {oid: 1.3.6.1.4.1.1286.5.1.1.2.1.8.3.1.3, find: *same-port}
    temperature: # An empty cage reads 0, or a value of millions.
      oid: 1.3.6.1.4.1.1286.5.1.1.2.1.8.4.1.1.5
      scale: 0.1
      when: {oid: 1.3.6.1.4.1.1286.5.1.1.2.1.8.4.1.1.5, except: [0], below: 2000}
    output_power:
      - {oid: 1.3.6.1.4.1.1286.5.1.1.2.1.8.4.2.1.4, scale: 0.1, when: {oid: 1.3.6.1.4.1.1286.5.1.1.2.1.8.4.2.1.6, above: 0}}
      - {oid: 1.3.6.1.4.1.1286.5.1.1.2.1.8.4.1.1.6, scale: 0.1, when: {oid: 1.3.6.1.4.1.1286.5.1.1.2.1.8.4.1.1.4, above: 0}}
    lasers:
      - name:
          - {join: [module], when: {oid: 1.3.6.1.4.1.1286.5.1.1.2.1.8.4.2.1.6, suffix: 1, exists: false}}
          - sum of lanes
        optional: true
        current: {oid: 1.3.6.1.4.1.1286.5.1.1.2.1.8.4.1.1.4, scale: 0.1}
      - each_row: true
        optional: true
        current: {oid: 1.3.6.1.4.1.1286.5.1.1.2.1.8.4.2.1.6, scale: 0.1}
