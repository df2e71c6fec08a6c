# ZYXEL-TRANSCEIVER-MIB. The index is port.type, where type 1 is the temperature, 2 the supply voltage,
# 3 the bias current and 4 the output power. The port is also the ifIndex, but ifName counts from 0 and
# is not what the operator sees. An empty cage reads 0 throughout, so the supply voltage tells it from a
# dark module. No light reads as 0 dBm, so the power is read only while the laser is lit.
name: zyxel-switch
description: Zyxel switch transceivers
checked: capture
detect:
  oid_exists: 1.3.6.1.4.1.890.1.15.3.84.1.2.1.6
devices:
  - kind: transceiver
    optional: true
    index_length: 1
    where: {oid: 1.3.6.1.4.1.890.1.15.3.84.1.2.1.6, suffix: 2, except: [0]}
    name: {join: ["port ", {arc: 1}]}
    enabled: {oid: 1.3.6.1.2.1.2.2.1.7, values: [1]}
    serial: {oid: 1.3.6.1.4.1.890.1.15.3.84.1.1.1.4}
    part: {oid: 1.3.6.1.4.1.890.1.15.3.84.1.1.1.3}
    temperature: {oid: 1.3.6.1.4.1.890.1.15.3.84.1.2.1.6, suffix: 1, scale: 0.01}
    output_power:
      oid: 1.3.6.1.4.1.890.1.15.3.84.1.2.1.6
      suffix: 4
      scale: 0.01
      when: {oid: 1.3.6.1.4.1.890.1.15.3.84.1.2.1.6, suffix: 3, above: 0}
    lasers:
      - current: {oid: 1.3.6.1.4.1.890.1.15.3.84.1.2.1.6, suffix: 3, scale: 0.01}
        threshold: {oid: 1.3.6.1.4.1.890.1.15.3.84.1.2.1.4, suffix: 3, scale: 0.01}
        max: {oid: 1.3.6.1.4.1.890.1.15.3.84.1.2.1.2, suffix: 3, scale: 0.01}
