# IES5206-MIB. The index is ifIndex. An empty cage reads 0 throughout, so a row is a module only if it
# has a current or a temperature. A power of 0 is no reading.
name: zyxel-ies
description: Zyxel IES uplink transceivers
checked: mib
detect:
  oid_exists: 1.3.6.1.4.1.890.1.5.13.13.4.4.1.9
devices:
  - kind: transceiver
    optional: true
    where:
      any:
        - {oid: 1.3.6.1.4.1.890.1.5.13.13.4.4.1.9, except: [0]}
        - {oid: 1.3.6.1.4.1.890.1.5.13.13.4.4.1.3, except: [0]}
    name:
      - {oid: 1.3.6.1.2.1.31.1.1.1.1, match: '.*[^0-9].*'}
      - {join: ["port ", {arc: 1}]}
    enabled: {oid: 1.3.6.1.2.1.2.2.1.7, values: [1]}
    serial: {oid: 1.3.6.1.4.1.890.1.5.13.13.4.4.1.25}
    part: {oid: 1.3.6.1.4.1.890.1.5.13.13.4.4.1.2}
    temperature: {oid: 1.3.6.1.4.1.890.1.5.13.13.4.4.1.3, scale: 0.0001}
    output_power: {oid: 1.3.6.1.4.1.890.1.5.13.13.4.4.1.18, scale: 0.0001, invalid: [0]}
    lasers:
      - current: {oid: 1.3.6.1.4.1.890.1.5.13.13.4.4.1.9, scale: 0.0001}
        max: {oid: 1.3.6.1.4.1.890.1.5.13.13.4.4.1.10, scale: 0.0001}
