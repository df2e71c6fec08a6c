# JUNIPER-DOM-MIB. Rows that read 0 are empty cages, or modules that report by lane.
name: juniper-dom
description: Juniper transceivers
checked: mib
detect:
  oid_exists: 1.3.6.1.4.1.2636.3.60.1.1.1.1.6
devices:
  - kind: transceiver
    where: {oid: 1.3.6.1.4.1.2636.3.60.1.1.1.1.6, except: [0]}
    description: {oid: 1.3.6.1.2.1.31.1.1.1.1}
    temperature: {oid: 1.3.6.1.4.1.2636.3.60.1.1.1.1.8}
    output_power: {oid: 1.3.6.1.4.1.2636.3.60.1.1.1.1.7, scale: 0.01}
    lasers:
      - current: {oid: 1.3.6.1.4.1.2636.3.60.1.1.1.1.6, scale: 0.001}

  - kind: transceiver
    index_length: 1
    where:
      - {oid: 1.3.6.1.4.1.2636.3.60.1.1.1.1.6, values: [0]}
      - {oid: 1.3.6.1.4.1.2636.3.60.1.2.1.1.7, except: [0]}
    description: {oid: 1.3.6.1.2.1.31.1.1.1.1}
    temperature: {oid: 1.3.6.1.4.1.2636.3.60.1.1.1.1.8, invalid: [0]}
    lasers:
      - {each_row: true, current: {oid: 1.3.6.1.4.1.2636.3.60.1.2.1.1.7, scale: 0.001}}
