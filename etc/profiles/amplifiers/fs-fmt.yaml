# OAP-C1-EDFA to OAP-C16-EDFA, one MIB of scalars for each slot. The MIBs state no units, so the
# scales are those of other pollers. Some firmware seems to count the current in 0.1 mA instead of
# 0.01 mA. If the current reads ten times too low, set `current_scale: 10` on the agent.
#
# vPUMPCurrentState is not read, because that alarm does not say whether the current is high or low.
name: fs-fmt
description: FS.com FMT and OAP amplifier cards
checked: capture
detect:
  # Some chassis answer a GETNEXT on an inner node with sysDescr, so each slot's current is listed.
  oid_exists:
    - 1.3.6.1.4.1.40989.10.16.1.1.26
    - 1.3.6.1.4.1.40989.10.16.2.1.26
    - 1.3.6.1.4.1.40989.10.16.3.1.26
    - 1.3.6.1.4.1.40989.10.16.4.1.26
    - 1.3.6.1.4.1.40989.10.16.5.1.26
    - 1.3.6.1.4.1.40989.10.16.6.1.26
    - 1.3.6.1.4.1.40989.10.16.7.1.26
    - 1.3.6.1.4.1.40989.10.16.8.1.26
    - 1.3.6.1.4.1.40989.10.16.9.1.26
    - 1.3.6.1.4.1.40989.10.16.10.1.26
    - 1.3.6.1.4.1.40989.10.16.11.1.26
    - 1.3.6.1.4.1.40989.10.16.12.1.26
    - 1.3.6.1.4.1.40989.10.16.13.1.26
    - 1.3.6.1.4.1.40989.10.16.14.1.26
    - 1.3.6.1.4.1.40989.10.16.15.1.26
    - 1.3.6.1.4.1.40989.10.16.16.1.26
devices:
  - kind: edfa
    slots: 16
    where: {oid: 1.3.6.1.4.1.40989.10.16.*.1.1, except: [0]} # vCardState
    name: {join: ["slot *"]}
    state: {oid: 1.3.6.1.4.1.40989.10.16.*.1.9, on_values: [0], off_values: [1]} # vPUMPSwitch
    serial: {oid: 1.3.6.1.4.1.40989.10.16.*.1.6}
    part: &type {oid: 1.3.6.1.4.1.40989.10.16.*.1.2} # vDeviceType
    description: *type
    temperature: {oid: 1.3.6.1.4.1.40989.10.16.*.1.22, scale: 0.01, inferred: true}
    input_power: {oid: 1.3.6.1.4.1.40989.10.16.*.1.28, scale: 0.01}
    output_power: {oid: 1.3.6.1.4.1.40989.10.16.*.1.29, scale: 0.01}
    lasers:
      - current: {oid: 1.3.6.1.4.1.40989.10.16.*.1.26, scale: 0.01, inferred: true}
