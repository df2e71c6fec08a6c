# LUM-OA-MIB for the amplifiers, and LUM-IFPHYSICAL-MIB for the transceivers. Each table has its own
# arbitrary index. Two amplifiers on one card share the card's serial.
name: infinera-xtm
description: Infinera (Transmode) XTM amplifiers and transceivers
checked: capture
detect:
  oid_exists:
    - 1.3.6.1.4.1.8708.2.19.2.2.1.1.22
    - 1.3.6.1.4.1.8708.2.19.2.2.1.1.11
    - 1.3.6.1.4.1.8708.2.47.2.2.1.1.4
devices:
  - kind: edfa
    where: {oid: 1.3.6.1.4.1.8708.2.19.2.2.1.1.10, except: [1]} # oaIfOperStatus is 1 for an absent card.
    name:
      - &oa_name {oid: 1.3.6.1.4.1.8708.2.19.2.2.1.1.2} # such as oa:1:2:1-2
      - {join: ["amplifier ", {arc: 1}]}
    state: {oid: 1.3.6.1.4.1.8708.2.19.2.2.1.1.11, on_values: [2], off_values: [1]} # oaIfLaserStatus
    enabled: {oid: 1.3.6.1.4.1.8708.2.19.2.2.1.1.9, values: [2, 3]} # 1 is down, 2 is service and 3 is up.
    serial: {oid: 1.3.6.1.4.1.8708.2.19.2.2.1.1.47, match: 'SN: *([^ /]+)'}
    # invPhysModelName of LUM-INVENTORY-MIB, in the row that oaIfInvPhysIndexOrZero gives.
    part: {oid: 1.3.6.1.4.1.8708.2.3.2.1.1.1.13, index: {oid: 1.3.6.1.4.1.8708.2.19.2.2.1.1.8}}
    description:
      - {oid: 1.3.6.1.4.1.8708.2.19.2.2.1.1.3} # the operator's label
      - *oa_name
    output_power:
      oid: 1.3.6.1.4.1.8708.2.19.2.2.1.1.19
      scale: 0.1
      invalid: &none [2147483646, 2147483647, 2147483648, -2147483648, 4294967293, 4294967294]
    input_power: {oid: 1.3.6.1.4.1.8708.2.19.2.2.1.1.20, scale: 0.1, invalid: *none}
    end_of_life: {oid: 1.3.6.1.4.1.8708.2.19.2.2.1.1.32, values: [2]} # oaIfLaserBiasHigh
    lasers:
      - current: {oid: 1.3.6.1.4.1.8708.2.19.2.2.1.1.22, scale: 0.1, invalid: *none} # oaIfLaserBias

  # This table has no serial, limits, output power or admin status.
  - kind: transceiver
    prefix: trx
    optional: true
    where: {oid: 1.3.6.1.4.1.8708.2.47.2.2.1.1.13, except: [2]} # ifPhysicalTrxTrxMissing
    name:
      - {oid: 1.3.6.1.4.1.8708.2.47.2.2.1.1.2} # such as trx:1:2:1-2
      - {join: ["transceiver ", {arc: 1}]}
    temperature: {oid: 1.3.6.1.4.1.8708.2.47.2.2.1.1.5, scale: 0.1, invalid: [0, 2147483646, 2147483647]}
    lasers:
      - current: {oid: 1.3.6.1.4.1.8708.2.47.2.2.1.1.4, scale: 0.1, invalid: *none}
