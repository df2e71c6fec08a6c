# FA-EXT-MIB. The index is the 16 octets of the switch's id, and then the port's index. Fabric OS
# numbers its ports from 0, so a port's number is its index less 1. Readings are text, and an empty
# cage reads "NA". Only modules of 16G and faster count their hours. The MIB has no limits.
name: brocade-fc
description: Brocade Fibre Channel switch transceivers
checked: mib
detect:
  oid_exists: 1.3.6.1.4.1.1588.2.1.1.1.28.1.1.3
devices:
  - kind: transceiver
    optional: true
    rows: {oid: 1.3.6.1.4.1.1588.2.1.1.1.28.1.1.3, skip: 16}
    name: {join: ["port ", {arc: 1, offset: -1}]}
    temperature: {oid: 1.3.6.1.4.1.1588.2.1.1.1.28.1.1.1, skip: 16}
    output_power: {oid: 1.3.6.1.4.1.1588.2.1.1.1.28.1.1.5, skip: 16}
    operating_hours: {oid: 1.3.6.1.4.1.1588.2.1.1.1.28.1.1.6, skip: 16, invalid: [0, -1]}
    lasers:
      - current: {oid: 1.3.6.1.4.1.1588.2.1.1.1.28.1.1.3, skip: 16}
