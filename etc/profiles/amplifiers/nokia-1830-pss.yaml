# TROPIC-AMPLIFIER-MIB, TROPIC-OPTICALCARD-MIB and TROPIC-CARD-MIB. The index is shelf.slot. Large
# nodes answer slowly, so give them a long `state_interval` and `timeout`.
#
# The powers and the admin status are indexed by ifIndex, whose top two octets are the shelf and the
# slot (TmnxPortID in TN-TC-MIB). The MIBs do not say which port is a card's input or output, and a
# port without a reading gives -9900. Each power is therefore inferred to be that of the card's first
# port with a reading.
name: nokia-1830-pss
description: Nokia 1830 PSS amplifier and IROADM cards
checked: mib
detect:
  oid_exists:
    - 1.3.6.1.4.1.7483.2.2.3.7.6.2.1.4
    - 1.3.6.1.4.1.7483.2.2.3.5.2.34.1.2
    - 1.3.6.1.4.1.7483.2.2.3.7.6.2.1.18
devices:
  - kind: edfa
    name: &slot {join: ["slot ", {arc: 1}, "/", {arc: 2}]}
    enabled:
      oid: 1.3.6.1.4.1.7483.2.2.3.7.4.2.1.5 # tnAmplifierPortEnable
      find:
        - &same_shelf {arc: 1, bits: [24, 31], equals: {arc: 1}}
        - &same_slot {arc: 1, bits: [16, 23], equals: {arc: 2}}
      values: [1]
    serial: &serial {oid: 1.3.6.1.4.1.7483.2.2.3.1.2.1.2.1.5}
    part: &part
      - {oid: 1.3.6.1.4.1.7483.2.2.3.1.2.1.2.1.6} # tnCardManufacturingPartNumber
      - &card_type {oid: 1.3.6.1.4.1.7483.2.2.3.1.2.1.2.1.22} # tnCardMnemonic
    description: &description
      - {oid: 1.3.6.1.4.1.7483.2.2.3.1.2.1.2.1.1} # tnCardName
      - *card_type
    temperature: &temperature {oid: 1.3.6.1.4.1.7483.2.2.3.1.2.1.2.1.13}
    input_power:
      oid: 1.3.6.1.4.1.7483.2.2.3.7.5.2.1.2
      find: [*same_shelf, *same_slot, {oid: 1.3.6.1.4.1.7483.2.2.3.7.5.2.1.2, above: -9900}]
      scale: 0.01
      inferred: true
    output_power:
      oid: 1.3.6.1.4.1.7483.2.2.3.7.5.2.1.3
      find: [*same_shelf, *same_slot, {oid: 1.3.6.1.4.1.7483.2.2.3.7.5.2.1.3, above: -9900}]
      scale: 0.01
      inferred: true
    lasers:
      - {current: {oid: 1.3.6.1.4.1.7483.2.2.3.7.6.2.1.4, invalid: [-100]}}
      - {current: {oid: 1.3.6.1.4.1.7483.2.2.3.7.6.2.1.5, invalid: [-100]}, optional: true}
      - {current: {oid: 1.3.6.1.4.1.7483.2.2.3.7.6.2.1.6, invalid: [-100]}, optional: true}
      - {current: {oid: 1.3.6.1.4.1.7483.2.2.3.7.6.2.1.11, invalid: [-100]}, optional: true}
      - {current: {oid: 1.3.6.1.4.1.7483.2.2.3.7.6.2.1.12, invalid: [-100]}, optional: true}
      - {current: {oid: 1.3.6.1.4.1.7483.2.2.3.7.6.2.1.13, invalid: [-100]}, optional: true}

  - kind: edfa
    prefix: iroadm
    name: {join: [*slot, " ingress"]}
    serial: *serial
    part: *part
    description: *description
    temperature: *temperature
    lasers:
      - current: {oid: 1.3.6.1.4.1.7483.2.2.3.5.2.34.1.2, invalid: [-100]}

  # The amplifiers below are devices of their own, because each can be dark while the other amplifier
  # on its card is lit.
  - kind: edfa
    prefix: lband
    optional: true
    name: {join: [*slot, " L band"]}
    serial: *serial
    part: *part
    description: *description
    temperature: *temperature
    input_power:
      oid: 1.3.6.1.4.1.7483.2.2.3.7.5.2.1.21
      find: [*same_shelf, *same_slot, {oid: 1.3.6.1.4.1.7483.2.2.3.7.5.2.1.21, above: -9900}]
      scale: 0.01
      inferred: true
    output_power:
      oid: 1.3.6.1.4.1.7483.2.2.3.7.5.2.1.26
      find: [*same_shelf, *same_slot, {oid: 1.3.6.1.4.1.7483.2.2.3.7.5.2.1.26, above: -9900}]
      scale: 0.01
      inferred: true
    lasers:
      - {current: {oid: 1.3.6.1.4.1.7483.2.2.3.7.6.2.1.18, invalid: [-100]}, optional: true}
      - {current: {oid: 1.3.6.1.4.1.7483.2.2.3.7.6.2.1.19, invalid: [-100]}, optional: true}
      - {current: {oid: 1.3.6.1.4.1.7483.2.2.3.7.6.2.1.20, invalid: [-100]}, optional: true}
      - {current: {oid: 1.3.6.1.4.1.7483.2.2.3.7.6.2.1.21, invalid: [-100]}, optional: true}

  # The MIB seems to have swapped the range and the default of this current with those of the pump's
  # temperature, so the current is marked as inferred.
  - kind: edfa
    prefix: egress
    optional: true
    name: {join: [*slot, " egress"]}
    serial: *serial
    part: *part
    description: *description
    temperature: *temperature
    lasers:
      - current: {oid: 1.3.6.1.4.1.7483.2.2.3.5.2.34.1.4, invalid: [-100], inferred: true}
