# SL-SFP-MIB. The index is ifIndex. The prefix keeps the ids apart from those of the amplifiers in the
# same chassis. The MIB counts the temperature from -128 °C. No real unit has confirmed that, so a value
# that would mean less than -40 °C is left out. The limits are writable, so they may be only defaults.
name: packetlight-sfp
description: PacketLight transceivers, with their end-of-life flag
checked: mib
detect:
  oid_exists: 1.3.6.1.4.1.4515.1.10.2.1.1.36
devices:
  - kind: transceiver
    prefix: sfp
    optional: true
    where: {oid: 1.3.6.1.4.1.4515.1.10.2.1.1.42, bits: [15, 15], except: [1]} # sfpDiagAlarms: not removed
    name:
      - {oid: 1.3.6.1.2.1.31.1.1.1.1, match: '.*[^0-9].*'}
      - {join: ["port ", {arc: 1}]}
    enabled: {oid: 1.3.6.1.2.1.2.2.1.7, values: [1]}
    serial: {oid: 1.3.6.1.4.1.4515.1.10.1.1.1.31}
    part: {oid: 1.3.6.1.4.1.4515.1.10.1.1.1.25}
    temperature:
      oid: 1.3.6.1.4.1.4515.1.10.2.1.1.34
      scale: 0.00390625
      offset: -128
      when: {oid: 1.3.6.1.4.1.4515.1.10.2.1.1.34, above: 22527}
      inferred: true
    output_power: {oid: 1.3.6.1.4.1.4515.1.10.2.1.1.37, scale: 0.0001, unit: mW}
    end_of_life: {oid: 1.3.6.1.4.1.4515.1.10.2.1.1.42, mask: 131072}
    lasers:
      - current: {oid: 1.3.6.1.4.1.4515.1.10.2.1.1.36, scale: 0.002}
        threshold: {oid: 1.3.6.1.4.1.4515.1.10.2.1.1.12, scale: 0.002, inferred: true}
        max: {oid: 1.3.6.1.4.1.4515.1.10.2.1.1.10, scale: 0.002, inferred: true}
