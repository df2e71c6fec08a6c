# HP-ICF-TRANSCEIVER-MIB. An index is an ifIndex.
# The readings are valid only if hpicfXcvrDiagnostics is dom(1). A power of -99999999 means no light.
name: hpe-procurve
description: HPE ProCurve and ArubaOS-Switch transceivers
checked: capture
detect:
  oid_exists: 1.3.6.1.4.1.11.2.14.11.5.1.82.1.1.1.1.13
devices:
  - kind: transceiver
    optional: true
    where: {oid: 1.3.6.1.4.1.11.2.14.11.5.1.82.1.1.1.1.9, except: [0, 2, 3]}
    name:
      - {join: ["port ", {oid: 1.3.6.1.2.1.31.1.1.1.1}]}
      - {join: ["port ", {oid: 1.3.6.1.4.1.11.2.14.11.5.1.82.1.1.1.1.2}]}
      - {join: ["port ", {arc: 1}]}
    enabled: {oid: 1.3.6.1.2.1.2.2.1.7, values: [1]}
    serial: {oid: 1.3.6.1.4.1.11.2.14.11.5.1.82.1.1.1.1.4}
    part: {oid: 1.3.6.1.4.1.11.2.14.11.5.1.82.1.1.1.1.3}
    temperature: {oid: 1.3.6.1.4.1.11.2.14.11.5.1.82.1.1.1.1.11, scale: 0.001}
    output_power: {oid: 1.3.6.1.4.1.11.2.14.11.5.1.82.1.1.1.1.14, scale: 0.001, invalid: [-99999999]}
    lasers:
      - current: {oid: 1.3.6.1.4.1.11.2.14.11.5.1.82.1.1.1.1.13, scale: 0.001}
        threshold: {oid: 1.3.6.1.4.1.11.2.14.11.5.1.82.1.1.1.1.28, scale: 0.001}
        max: {oid: 1.3.6.1.4.1.11.2.14.11.5.1.82.1.1.1.1.26, scale: 0.001}
