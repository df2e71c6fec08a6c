# CIENA-6500R-INVENTORY-AMPS-MIB and CIENA-6500R-INVENTORY-MIB. The index is two strings: the slot
# and the amplifier's name. The amplifiers in one slot share the circuit pack's serial, part number
# and temperature. The powers are text, and the MIB has no pump current.
name: ciena-rls
description: Ciena 6500 RLS amplifiers; no current
checked: mib
detect:
  oid_exists: 1.3.6.1.4.1.1271.4.1.1.1.2.1.1.1.4
devices:
  - kind: edfa
    name: {join: ["slot ", {index_string: 1}, " ", {index_string: 2}]}
    state:
      oid: 1.3.6.1.4.1.1271.4.1.1.1.2.1.1.1.4 # rlsInventoryAmpsState
      on_values: [3, 4]
      reduced_values: [2]
      off_values: [1]
    serial: {oid: 1.3.6.1.4.1.1271.4.1.1.1.1.1.1.24}
    part: {oid: 1.3.6.1.4.1.1271.4.1.1.1.1.1.1.2}
    temperature: {oid: 1.3.6.1.4.1.1271.4.1.1.1.1.1.1.29}
    input_power: {oid: 1.3.6.1.4.1.1271.4.1.1.1.2.1.1.1.48}
    output_power: {oid: 1.3.6.1.4.1.1271.4.1.1.1.2.1.1.1.51}
