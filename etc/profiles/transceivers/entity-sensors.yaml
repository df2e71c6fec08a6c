# ENTITY-SENSOR-MIB (RFC 3433) and ENTITY-MIB, with the limits of ARISTA-ENTITY-SENSOR-MIB. No type
# of sensor means bias, so a sensor in amperes is picked by its name. Each lane is a device. The
# serial and the part number are those of the nearest parent that has them.
#
# SONiC lists four lanes for every cage, whether or not they exist. Extreme gives all its sensors one
# name, so the port is found through entAliasMappingIdentifier.
name: entity-sensors
description: Transceivers by RFC 3433 sensors (Arista, Extreme, SONiC and others)
checked: capture
detect:
  oid_exists: &value 1.3.6.1.2.1.99.1.1.1.4 # entPhySensorValue
  yields_to: [cisco-sensors, juniper-dom]
devices:
  - kind: transceiver
    optional: true
    rows: {oid: &type 1.3.6.1.2.1.99.1.1.1.1} # entPhySensorType
    where:
      - &amperes {oid: *type, values: [5]}
      - &bias {oid: &texts [&descr 1.3.6.1.2.1.47.1.1.1.1.2, &name 1.3.6.1.2.1.47.1.1.1.1.7], match: bias}
    name:
      - join:
          - &sonic_port {oid: *descr, match: ' for (.+\))/[0-9]+$'}
          - " lane "
          - {oid: *descr, match: '([0-9]+)$'}
      - &port {oid: *descr, match: ' for (.+)$'}
      - oid: &ifName 1.3.6.1.2.1.31.1.1.1.1
        index: &ifIndex
          oid: 1.3.6.1.2.1.47.1.3.2.1.2
          via: &parent 1.3.6.1.2.1.47.1.1.1.1.4
          match: '\.([0-9]+)$'
      - {oid: *name}
      - {oid: *descr}
    serial:
      oid: 1.3.6.1.2.1.47.1.1.1.1.11
      via: *parent
      find: &not_chassis {oid: 1.3.6.1.2.1.47.1.1.1.1.5, except: [3, 11]} # entPhysicalClass
    part: {oid: 1.3.6.1.2.1.47.1.1.1.1.13, via: *parent, hops: 2, find: *not_chassis, invalid: [N/A]}
    description: [{oid: *name}, {oid: *descr}]
    enabled:
      any:
        - {oid: &admin 1.3.6.1.2.1.2.2.1.7, index: *ifIndex, values: [1]} # ifAdminStatus
        - {oid: *admin, find: {oid: *ifName, equals: [*sonic_port, *port]}, values: [1]}
    temperature:
      - <<: &sensor
          oid: *value
          sensor_scale: 1.3.6.1.2.1.99.1.1.1.2
          sensor_precision: 1.3.6.1.2.1.99.1.1.1.3
          invalid: [1000000000, -1000000000]
        find:
          - &sibling {oid: *parent, equals: {oid: *parent}}
          - &celsius {oid: *type, values: [8]}
          - &optical {oid: *texts, match: 'dom |sfp|transceiver|xcvr|optic'}
          - &working {oid: 1.3.6.1.2.1.99.1.1.1.5, except: [2, 3]} # entPhySensorOperStatus
      # Arista puts the bias below the lane, and the temperature below the lane's module.
      - <<: *sensor
        find: [{oid: *parent, equals: &module {oid: *parent, via: *parent, hops: 1}}, *celsius, *optical, *working]
    output_power:
      - <<: *sensor
        find:
          - *sibling
          - &watts {oid: *type, values: [6]}
          - &transmit {oid: *texts, match: 'tx|transmit'}
          - *working
          - {<<: *port, equals: *port}
        scale: 1000
        unit: mW
      - <<: *sensor
        find: [*sibling, *watts, *transmit, *working]
        when: {oid: *descr, match: '^[^0-9]*$'} # The name has no number, so there are no lanes.
        scale: 1000
        unit: mW
    # The lanes of a module are siblings below it, or on Arista they are each below a lane.
    other_lane:
      - <<: *sensor
        find: [*sibling, *amperes, &not_this {arc: 1, differs: {arc: 1}}, &positive {oid: *value, above: 0}, *working, *bias]
        when: {oid: 1.3.6.1.2.1.47.1.1.1.1.5, via: *parent, hops: 1, except: [3, 11]}
        scale: 1000
      - <<: *sensor
        find: [*amperes, {<<: *module, equals: *module}, *not_this, *positive, *working, *bias]
        when: {oid: *descr, via: *parent, hops: 1, match: '^lane ', exists: true}
        scale: 1000
    lasers:
      - current: {<<: *sensor, scale: 1000, when: {oid: 1.3.6.1.2.1.99.1.1.1.5, values: [1]}}
        threshold: {<<: *sensor, oid: 1.3.6.1.4.1.30065.3.12.1.1.1.3, scale: 1000}
        max: {<<: *sensor, oid: 1.3.6.1.4.1.30065.3.12.1.1.1.4, scale: 1000}
