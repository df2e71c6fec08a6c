# LUM-IFAMPLIFIER-MIB. The index is an arbitrary number, which differs from that of LUM-OA-MIB. The
# powers and the admin status are in the amplifier table, in the row that
# ifAmplifierEdfaRelatedAmplifierIndex gives.
name: infinera-xtm-edfa
description: Infinera XTM cards with the newer amplifier MIB
checked: mib
detect:
  oid_exists: 1.3.6.1.4.1.8708.2.65.2.5.1.1.17
devices:
  - kind: edfa
    prefix: edfa
    name:
      - {oid: 1.3.6.1.4.1.8708.2.65.2.5.1.1.2}
      - {join: ["EDFA ", {arc: 1}]}
    state: {oid: 1.3.6.1.4.1.8708.2.65.2.5.1.1.6, on_values: [1], off_values: [0]}
    enabled:
      oid: 1.3.6.1.4.1.8708.2.65.2.2.1.1.8 # 1 is down, 2 is service and 3 is up.
      index: &amplifier {oid: 1.3.6.1.4.1.8708.2.65.2.5.1.1.13}
      invalid: &none [2147483646, 2147483647]
      values: [2, 3]
    input_power: {oid: 1.3.6.1.4.1.8708.2.65.2.2.1.1.4, index: *amplifier, scale: 0.1, invalid: *none}
    output_power: {oid: 1.3.6.1.4.1.8708.2.65.2.2.1.1.5, index: *amplifier, scale: 0.1, invalid: *none}
    lasers:
      - current: {oid: 1.3.6.1.4.1.8708.2.65.2.5.1.1.17, scale: 0.1, invalid: *none}
