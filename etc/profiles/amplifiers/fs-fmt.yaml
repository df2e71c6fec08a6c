# OAP-C1-EDFA to OAP-C16-EDFA, which state no units. Some firmware seems to count the current in
# 0.1 mA, not 0.01: if it reads ten times too low, set current_scale: 10 on the agent.
name: fs-fmt
description: FS.com FMT and OAP amplifier cards
checked: capture
detect:
  oid_exists: 1.3.6.1.4.1.40989.10.16
devices:
  - kind: edfa
    slots: 16
    where: {oid: 1.3.6.1.4.1.40989.10.16.*.1.1, except: [0]} # vCardState
    state: {oid: 1.3.6.1.4.1.40989.10.16.*.1.9, on_values: [0], off_values: [1]} # vPUMPSwitch
    serial: {oid: 1.3.6.1.4.1.40989.10.16.*.1.6}
    description: {oid: 1.3.6.1.4.1.40989.10.16.*.1.2}
    temperature: {oid: 1.3.6.1.4.1.40989.10.16.*.1.22, scale: 0.01}
    input_power: {oid: 1.3.6.1.4.1.40989.10.16.*.1.28, scale: 0.01}
    output_power: {oid: 1.3.6.1.4.1.40989.10.16.*.1.29, scale: 0.01}
    lasers:
      - current: {oid: 1.3.6.1.4.1.40989.10.16.*.1.26, scale: 0.01}
