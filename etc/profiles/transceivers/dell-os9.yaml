# DELL-NETWORKING-IF-EXTENSION-MIB. An index is an ifIndex. Readings are text, with a column for each
# of four lanes. An empty cage has empty texts, and a copper cable reads 0. The MIB has no limits.
name: dell-os9
description: Dell Networking OS9 (Force10) transceivers
checked: capture
detect:
  oid_exists: 1.3.6.1.4.1.6027.3.11.1.3.1.1.18
devices:
  - kind: transceiver
    optional: true
    where: {oid: 1.3.6.1.4.1.6027.3.11.1.3.1.1.3, except: [2]} # dellNetIfTransOpticsPresent
    name:
      - {oid: 1.3.6.1.2.1.31.1.1.1.1}
      - {oid: 1.3.6.1.4.1.6027.3.11.1.3.1.1.2}
      - {join: ["port ", {arc: 1}]}
    enabled: {oid: 1.3.6.1.2.1.2.2.1.7, values: [1]}
    serial: {oid: 1.3.6.1.4.1.6027.3.11.1.3.1.1.7}
    part: {oid: 1.3.6.1.4.1.6027.3.11.1.3.1.1.6}
    temperature: {oid: 1.3.6.1.4.1.6027.3.11.1.3.1.1.16, invalid: [0]}
    output_power: {oid: 1.3.6.1.4.1.6027.3.11.1.3.1.1.8, when: {oid: 1.3.6.1.4.1.6027.3.11.1.3.1.1.18, above: 0}}
    lasers:
      - {current: {oid: 1.3.6.1.4.1.6027.3.11.1.3.1.1.18}}
      - {current: {oid: 1.3.6.1.4.1.6027.3.11.1.3.1.1.19}, optional: true}
      - {current: {oid: 1.3.6.1.4.1.6027.3.11.1.3.1.1.20}, optional: true}
      - {current: {oid: 1.3.6.1.4.1.6027.3.11.1.3.1.1.21}, optional: true}
