# MIKROTIK-MIB. The index is ifIndex. The current is in whole mA. An empty cage reads 0 throughout, so
# the supply voltage tells it from a dark module. The temperature is an unsigned gauge, which wraps
# below 0 °C, and -128 °C is no reading. The MIB has no limits and no part number.
name: mikrotik
description: MikroTik RouterOS and SwOS transceivers
checked: capture
detect:
  oid_exists: 1.3.6.1.4.1.14988.1.1.19.1.1.8
devices:
  - kind: transceiver
    optional: true
    where: {oid: 1.3.6.1.4.1.14988.1.1.19.1.1.7, except: [0]}
    name:
      - {oid: 1.3.6.1.4.1.14988.1.1.19.1.1.2, match: '.*[^0-9].*'}
      - {oid: 1.3.6.1.2.1.31.1.1.1.1, match: '.*[^0-9].*'}
      - {join: ["port ", {arc: 1}]}
    enabled: {oid: 1.3.6.1.2.1.2.2.1.7, values: [1]}
    serial: {oid: 1.3.6.1.4.1.14988.1.1.19.1.1.12}
    temperature: {oid: 1.3.6.1.4.1.14988.1.1.19.1.1.6, invalid: [4294967168], bits: [0, 15], signed16: true}
    output_power: {oid: 1.3.6.1.4.1.14988.1.1.19.1.1.9, scale: 0.001}
    lasers:
      - current: {oid: 1.3.6.1.4.1.14988.1.1.19.1.1.8}
