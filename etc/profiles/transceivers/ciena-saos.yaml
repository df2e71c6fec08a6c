# CIENA-CES-PORT-XCVR-MIB and the older WWP-LEOS-PORT-XCVR-MIB. An agent may have both tables.
# Currents are in whole mA. The older MIB states no unit, but the size of its values leaves no doubt.
# The operational state is used only to find empty cages, because a lit module may read "disabled".
name: ciena-saos
description: Ciena SAOS transceivers
checked: capture
detect:
  oid_exists: [1.3.6.1.4.1.1271.2.1.9.1.1.1.1.5, 1.3.6.1.4.1.6141.2.60.4.1.1.1.1.18]
devices:
  # An index is the transceiver's id. The port's ifIndex is 100000 higher.
  - kind: transceiver
    optional: true
    where: {oid: 1.3.6.1.4.1.1271.2.1.9.1.1.1.1.2, except: [4]} # notPresent
    name:
      - {oid: 1.3.6.1.2.1.31.1.1.1.1, index: &if-index {arc: 1, offset: 100000}, match: ".*[^0-9].*"}
      - {join: ["port ", {oid: 1.3.6.1.2.1.31.1.1.1.1, index: *if-index}]}
      - {join: ["port ", {oid: 1.3.6.1.4.1.1271.2.1.9.1.1.1.1.40}]}
      - {join: ["port ", {arc: 1}]}
    enabled: {oid: 1.3.6.1.2.1.2.2.1.7, index: *if-index, values: [1]}
    serial: {oid: 1.3.6.1.4.1.1271.2.1.9.1.1.1.1.29}
    part: {oid: 1.3.6.1.4.1.1271.2.1.9.1.1.1.1.27}
    temperature: {oid: 1.3.6.1.4.1.1271.2.1.9.1.1.1.1.3, invalid: [0]}
    output_power: {oid: 1.3.6.1.4.1.1271.2.1.9.1.1.1.1.35, scale: 0.001, unit: mW, invalid: [0]}
    lasers:
      - current: {oid: 1.3.6.1.4.1.1271.2.1.9.1.1.1.1.5}
        max: {oid: 1.3.6.1.4.1.1271.2.1.9.1.1.1.1.11}

  # An index is the port's number. The port's ifIndex is 10000 higher.
  - kind: transceiver
    prefix: leos
    optional: true
    where:
      - {oid: 1.3.6.1.4.1.6141.2.60.4.1.1.1.1.2, except: [4]} # notPresent
      # A module that is lit in the newer table is listed from there.
      - oid: 1.3.6.1.4.1.1271.2.1.9.1.1.1.1.29
        find:
          - {oid: 1.3.6.1.4.1.1271.2.1.9.1.1.1.1.5, above: 0}
          - {oid: 1.3.6.1.4.1.1271.2.1.9.1.1.1.1.29, equals: {oid: 1.3.6.1.4.1.6141.2.60.4.1.1.1.1.11}}
        exists: false
    name: {join: ["port ", {arc: 1}]}
    enabled: {oid: 1.3.6.1.2.1.2.2.1.7, index: {arc: 1, offset: 10000}, values: [1]}
    serial: {oid: 1.3.6.1.4.1.6141.2.60.4.1.1.1.1.11}
    part: {oid: 1.3.6.1.4.1.6141.2.60.4.1.1.1.1.9}
    temperature: {oid: 1.3.6.1.4.1.6141.2.60.4.1.1.1.1.16, invalid: [0]}
    output_power: {oid: 1.3.6.1.4.1.6141.2.60.4.1.1.1.1.27, scale: 0.001, unit: mW, invalid: [0]}
    lasers:
      - current: {oid: 1.3.6.1.4.1.6141.2.60.4.1.1.1.1.18}
        max: {oid: 1.3.6.1.4.1.6141.2.60.4.1.1.1.1.38}
