# ENTITY-SENSOR-MIB (RFC 3433) and ENTITY-MIB.
# No type of sensor means bias, so one in amperes is picked by its name. Each lane is a device.
name: entity-sensors
description: Transceivers by RFC 3433 sensors (Arista and others)
checked: capture
detect:
  oid_exists: 1.3.6.1.2.1.99.1.1.1.4
  yields_to: [cisco-sensors, juniper-dom]
devices:
  - kind: transceiver
    rows: {oid: 1.3.6.1.2.1.99.1.1.1.1}
    where:
      - {oid: 1.3.6.1.2.1.99.1.1.1.1, values: [5]}
      - {oid: [1.3.6.1.2.1.47.1.1.1.1.2, 1.3.6.1.2.1.47.1.1.1.1.7], match: bias}
    serial: {oid: 1.3.6.1.2.1.47.1.1.1.1.11, via: 1.3.6.1.2.1.47.1.1.1.1.4}
    description:
      - {oid: 1.3.6.1.2.1.47.1.1.1.1.7}
      - {oid: 1.3.6.1.2.1.47.1.1.1.1.2}
    lasers:
      - current:
          oid: 1.3.6.1.2.1.99.1.1.1.4
          sensor_scale: 1.3.6.1.2.1.99.1.1.1.2
          sensor_precision: 1.3.6.1.2.1.99.1.1.1.3
          scale: 1000
          invalid: [1000000000, -1000000000]
          when: {oid: 1.3.6.1.2.1.99.1.1.1.5, values: [1]}
