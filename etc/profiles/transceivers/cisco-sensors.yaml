# CISCO-ENTITY-SENSOR-MIB and ENTITY-MIB. No type of sensor means bias, so a sensor in amperes is
# picked by its name. Each lane is a device. The serial and the part number are those of the
# nearest parent that has them, and the temperature and the power are sibling sensors.
#
# A sensor has several threshold rows, whose order has no meaning. IOS XR reports -32768 where it
# has no reading.
name: cisco-sensors
description: Transceivers by Cisco entity sensors
checked: capture
detect:
  oid_exists: &value 1.3.6.1.4.1.9.9.91.1.1.1.1.4 # entSensorValue
devices:
  - kind: transceiver
    optional: true
    rows: {oid: &type 1.3.6.1.4.1.9.9.91.1.1.1.1.1} # entSensorType
    where:
      - &amperes {oid: *type, values: [5]}
      - oid: &texts [&name 1.3.6.1.2.1.47.1.1.1.1.7, &descr 1.3.6.1.2.1.47.1.1.1.1.2]
        match: 'bias|tx lane.* current'
      # IOS XE has a sensor for a whole module beside those for its lanes. Only the lanes count.
      - any:
          - &is_lane {oid: *texts, match: 'lane *[0-9]'}
          - oid: *type
            find:
              - &sibling {oid: &parent 1.3.6.1.2.1.47.1.1.1.1.4, equals: {oid: *parent}}
              - *amperes
              - *is_lane
            exists: false
    name:
      - join:
          - &port
            - &named_port {oid: *name, match: '^([a-z][-a-z]*[0-9]+(/[0-9]+)+)'}
            - oid: &ifName 1.3.6.1.2.1.31.1.1.1.1
              index: &ifIndex {oid: 1.3.6.1.2.1.47.1.3.2.1.2, via: *parent, match: '\.([0-9]+)$'}
            - {oid: *name, match: '^(.+)-tx lane'}
            - {oid: *name, match: '([0-9]+(/[0-9]+){2,})'}
            - {oid: *name, match: '^(.+ transceiver [0-9]+) '}
          - " lane "
          - &lane {oid: *name, match: 'lane *([0-9]+)'}
        when: # NX-OS calls the only laser of a module lane 1.
          oid: *type
          find: [*sibling, *amperes, &not_this {arc: 1, differs: {arc: 1}}, *is_lane]
          exists: true
      - join: [*port]
      - {oid: *name}
      - {oid: *descr}
    serial:
      oid: 1.3.6.1.2.1.47.1.1.1.1.11
      via: *parent
      find: &not_chassis {oid: 1.3.6.1.2.1.47.1.1.1.1.5, except: [3, 11]} # entPhysicalClass
    part:
      oid: 1.3.6.1.2.1.47.1.1.1.1.13
      via: *parent
      hops: 2
      find: *not_chassis
      invalid: [N/A, Linecard-Port]
    description: [{oid: *name}, {oid: *descr}]
    enabled:
      any:
        - {oid: &admin 1.3.6.1.2.1.2.2.1.7, index: *ifIndex, values: [1]} # ifAdminStatus
        - {oid: *admin, find: {oid: *ifName, equals: *named_port}, values: [1]}
    temperature:
      oid: *value
      find:
        - *sibling
        - {oid: *type, values: [8]}
        - {oid: *texts, match: 'transceiver|module temp|sfp|optic'}
      sensor_scale: &scale 1.3.6.1.4.1.9.9.91.1.1.1.1.2
      sensor_precision: &precision 1.3.6.1.4.1.9.9.91.1.1.1.1.3
      invalid: &no_reading [-32768, 1000000000, -1000000000]
      when: &working {oid: 1.3.6.1.4.1.9.9.91.1.1.1.1.5, values: [1]} # entSensorStatus
    # A power is in dBm (type 14) or in watts (type 6). A lane has the power of the same lane.
    output_power:
      - <<: &sensor {oid: *value, sensor_scale: *scale, sensor_precision: *precision, invalid: *no_reading}
        find:
          - *sibling
          - &dbm {oid: *type, values: [14]}
          - &transmit {oid: *texts, match: 'transmit|tx'}
          - &same_lane {<<: *lane, equals: *lane}
      - {<<: *sensor, find: [*sibling, *dbm, *transmit]}
      - {<<: *sensor, find: [*sibling, &watts {oid: *type, values: [6]}, *transmit, *same_lane], scale: 1000, unit: mW}
      - {<<: *sensor, find: [*sibling, *watts, *transmit], scale: 1000, unit: mW}
    other_lane:
      <<: *sensor
      find: [*sibling, *amperes, *not_this, {oid: *value, above: 0}, *is_lane]
      scale: 1000
    lasers:
      - current: {<<: *sensor, scale: 1000, when: *working}
        # Severity 10 is minor, 20 is major and 30 is critical. Relations 3 and 4 are upper limits.
        threshold:
          <<: &limit {oid: &level 1.3.6.1.4.1.9.9.91.1.2.1.1.4, sensor_scale: *scale, sensor_precision: *precision, scale: 1000}
          find_below:
            - &upper {oid: 1.3.6.1.4.1.9.9.91.1.2.1.1.3, values: [3, 4]}
            - &is_set {oid: *level, above: 0, below: 1000000000}
            - {oid: &severity 1.3.6.1.4.1.9.9.91.1.2.1.1.2, values: [10]}
        max:
          - {<<: *limit, find_below: [*upper, *is_set, {oid: *severity, values: [20]}]}
          - {<<: *limit, find_below: [*upper, *is_set, {oid: *severity, values: [30]}]}
