# MPBC-2RU-MIB. The readings are scalars, and the powers are in mW. The sysObjectID is that of any
# Linux host. One agent may have both an amplifier and a separate pump unit, which the MIB calls SRP.
name: mpb-2ru
description: MPB 2RU amplifiers, and their separate pump units
checked: capture
detect:
  oid_exists: [1.3.6.1.4.1.4464.2.2.2.2.1, 1.3.6.1.4.1.4464.2.2.8.2.1]
devices:
  - kind: edfa
    # The states 2 and 3 are an automatic laser shutdown.
    state: {oid: 1.3.6.1.4.1.4464.2.2.2.2.12, on_values: [1, 10], off_values: [0, 2, 3]}
    # The serial and the part number come from the first row of the table of models.
    serial: {oid: 1.3.6.1.4.1.4464.2.2.12.2.2.1.4}
    part: {oid: 1.3.6.1.4.1.4464.2.2.12.2.2.1.3}
    temperature: {oid: 1.3.6.1.4.1.4464.2.2.2.2.7, scale: 0.1}
    output_power: {oid: 1.3.6.1.4.1.4464.2.2.2.2.8, unit: mW}
    input_power: {oid: 1.3.6.1.4.1.4464.2.2.2.2.10, scale: 0.01, unit: mW}
    lasers:
      - current: {oid: 1.3.6.1.4.1.4464.2.2.2.2.1}
        max: {oid: 1.3.6.1.4.1.4464.2.2.2.3.3}
      - current: {oid: 1.3.6.1.4.1.4464.2.2.2.2.4}
        max: {oid: 1.3.6.1.4.1.4464.2.2.2.3.4}
        optional: true

  - kind: edfa
    prefix: srp
    name: pump unit
    state: {oid: 1.3.6.1.4.1.4464.2.2.8.2.8, on_values: [1, 10], off_values: [0, 2, 3]}
    temperature: {oid: 1.3.6.1.4.1.4464.2.2.8.2.5, scale: 0.1}
    lasers:
      - current: {oid: 1.3.6.1.4.1.4464.2.2.8.2.1} # the seed laser
        max: {oid: 1.3.6.1.4.1.4464.2.2.8.3.2}
      - current: {oid: 1.3.6.1.4.1.4464.2.2.8.2.4} # the main laser
        max: {oid: 1.3.6.1.4.1.4464.2.2.8.3.4}
