# LUM-OA-MIB. Two amplifiers on one card share its serial.
name: infinera-xtm
description: Infinera (Transmode) XTM amplifiers
checked: capture
detect:
  oid_exists: [1.3.6.1.4.1.8708.2.19.2.2.1.1.22, 1.3.6.1.4.1.8708.2.19.2.2.1.1.11]
devices:
  - kind: edfa
    where: {oid: 1.3.6.1.4.1.8708.2.19.2.2.1.1.10, except: [1]} # oaIfOperStatus: notPresent
    state: {oid: 1.3.6.1.4.1.8708.2.19.2.2.1.1.11, on_values: [2], off_values: [1]} # oaIfLaserStatus
    serial: {oid: 1.3.6.1.4.1.8708.2.19.2.2.1.1.47, match: 'SN: *([^ /]+)'}
    description: {oid: 1.3.6.1.4.1.8708.2.19.2.2.1.1.2}
    output_power: {oid: 1.3.6.1.4.1.8708.2.19.2.2.1.1.19, scale: 0.1}
    input_power: {oid: 1.3.6.1.4.1.8708.2.19.2.2.1.1.20, scale: 0.1}
    end_of_life: {oid: 1.3.6.1.4.1.8708.2.19.2.2.1.1.32, values: [2]} # oaIfLaserBiasHigh
    lasers:
      - current: # oaIfLaserBias
          oid: 1.3.6.1.4.1.8708.2.19.2.2.1.1.22
          scale: 0.1
          invalid: [2147483646, 2147483647, 2147483648, 4294967293, 4294967294]
