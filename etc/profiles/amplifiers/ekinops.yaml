# The EKINOPS-Pmoa MIBs. Each type of card has its own subtree of scalars, and `slots` lists these
# types. The chassis selects the card by a number at the end of the community, so list each card as
# an agent with its own credentials. A card has a line amplifier and, except for type 23, a client
# amplifier.
name: ekinops
description: Ekinops amplifier cards
checked: mib
detect:
  oid_exists:
    - 1.3.6.1.4.1.20044.61.3.3.48
    - 1.3.6.1.4.1.20044.62.3.3.48
    - 1.3.6.1.4.1.20044.9.3.3.40
    - 1.3.6.1.4.1.20044.23.3.3.40
    - 1.3.6.1.4.1.20044.36.3.3.40
    - 1.3.6.1.4.1.20044.51.3.3.40
    - 1.3.6.1.4.1.20044.55.3.3.40
devices:
  - kind: edfa
    prefix: pre
    slots: [61, 62]
    name: client
    temperature: &temperature_61 {oid: 1.3.6.1.4.1.20044.*.3.1.80, signed16: true, scale: 0.00390625}
    output_power: &client_output {oid: 1.3.6.1.4.1.20044.*.3.2.33, scale: 0.005, offset: -163.84}
    input_power: {oid: 1.3.6.1.4.1.20044.*.3.2.34, scale: 0.005, offset: -163.84}
    lasers: &client_pump
      - current: {oid: 1.3.6.1.4.1.20044.*.3.2.32, scale: 0.01}

  - kind: edfa
    prefix: line
    slots: [61, 62]
    name: line
    temperature: *temperature_61
    output_power: {oid: 1.3.6.1.4.1.20044.*.3.3.49, scale: 0.005, offset: -163.84}
    input_power: {oid: 1.3.6.1.4.1.20044.*.3.3.50, scale: 0.005, offset: -163.84}
    lasers:
      - current: {oid: 1.3.6.1.4.1.20044.*.3.3.48, scale: 0.01}

  # On the remaining types the inputs are crossed: the line amplifier's input is among the client's
  # objects (3.2), and the client amplifier's input is among the line's objects (3.3). Each pump has
  # a LaserOff control, which is 2 while the pump is shut down.
  - kind: edfa
    prefix: line
    slots: [9, 51, 55]
    name: line
    enabled: &line_enabled {oid: 1.3.6.1.4.1.20044.*.6.3.40.1, except: [2]}
    temperature: &temperature {oid: 1.3.6.1.4.1.20044.*.3.1.72, signed16: true, scale: 0.00390625}
    output_power: &line_output {oid: 1.3.6.1.4.1.20044.*.3.3.41, scale: 0.005, offset: -163.84}
    input_power: &line_input {oid: 1.3.6.1.4.1.20044.*.3.2.34, scale: 0.005, offset: -163.84}
    lasers: &line_pump
      - current: {oid: 1.3.6.1.4.1.20044.*.3.3.40, scale: 0.01}

  - kind: edfa
    prefix: pre
    slots: [9, 51, 55]
    name: client
    enabled: &client_enabled {oid: 1.3.6.1.4.1.20044.*.6.2.32.1, except: [2]}
    temperature: *temperature
    output_power: *client_output
    input_power: &client_input {oid: 1.3.6.1.4.1.20044.*.3.3.42, scale: 0.005, offset: -163.84}
    lasers: *client_pump

  # The MIBs of types 23 and 36 state no divisor for the temperature, so 256 is inferred from the
  # other types.
  - kind: edfa
    prefix: line
    slots: [23, 36]
    name: line
    enabled: *line_enabled
    temperature: &inferred_temperature
      oid: 1.3.6.1.4.1.20044.*.3.1.72
      signed16: true
      scale: 0.00390625
      inferred: true
    output_power: *line_output
    input_power: *line_input
    lasers: *line_pump

  - kind: edfa
    prefix: pre
    slots: [36]
    name: client
    enabled: *client_enabled
    temperature: *inferred_temperature
    output_power: *client_output
    input_power: *client_input
    lasers: *client_pump
