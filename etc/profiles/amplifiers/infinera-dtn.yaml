# INFINERA-PM-BANDCTP-MIB and INFINERA-PM-OSCCTP-MIB. The index is the ifIndex. A band's row holds
# a transmit and a receive amplifier. Each is a device, because either can go dark alone. The MIBs
# give no unit for a current, so mA is inferred from the size of real values.
#
# A band's values are text such as 1.2500E+02, and 9.9000E+37 means no reading. Older revisions of
# the MIB define them as integers in hundredths. Each `where` leaves such rows out, because the
# integers' marker for "no reading" is not known.
name: infinera-dtn
description: Infinera DTN and FlexILS line amplifiers, and their supervisory lasers
checked: capture
detect:
  oid_exists:
    - 1.3.6.1.4.1.21296.2.2.2.3.1.1.1.21
    - 1.3.6.1.4.1.21296.2.2.2.3.1.1.1.22
    - 1.3.6.1.4.1.21296.2.2.2.3.1.1.1.6
    - 1.3.6.1.4.1.21296.2.2.2.3.1.1.1.8
    - 1.3.6.1.4.1.21296.2.2.2.3.1.1.1.12
    - 1.3.6.1.4.1.21296.2.2.2.3.10.1.1.1
devices:
  - kind: edfa
    prefix: tx
    optional: true
    where:
      oid:
        - 1.3.6.1.4.1.21296.2.2.2.3.1.1.1.21
        - 1.3.6.1.4.1.21296.2.2.2.3.1.1.1.6
        - 1.3.6.1.4.1.21296.2.2.2.3.1.1.1.8
      match: &decimal '[.e]'
    name:
      - {join: [&if_name {oid: 1.3.6.1.2.1.31.1.1.1.1}, " tx"]}
      - {join: ["band ", {arc: 1}, " tx"]}
    enabled: &admin_status {oid: 1.3.6.1.2.1.2.2.1.7, values: [1]}
    input_power: {oid: 1.3.6.1.4.1.21296.2.2.2.3.1.1.1.18, invalid: &none [9.9e37]}
    output_power: {oid: 1.3.6.1.4.1.21296.2.2.2.3.1.1.1.9, invalid: *none}
    lasers:
      - name: "1"
        current: {oid: 1.3.6.1.4.1.21296.2.2.2.3.1.1.1.21, invalid: *none, inferred: true}
        optional: true
      # OAM and BMM cards have their own columns for the transmit pumps.
      - name: oam1
        current: {oid: 1.3.6.1.4.1.21296.2.2.2.3.1.1.1.6, invalid: *none, inferred: true}
        optional: true
      - name: oam2
        current: {oid: 1.3.6.1.4.1.21296.2.2.2.3.1.1.1.7, invalid: *none, inferred: true}
        optional: true
      - name: bmm
        current: {oid: 1.3.6.1.4.1.21296.2.2.2.3.1.1.1.8, invalid: *none, inferred: true}
        optional: true

  - kind: edfa
    prefix: rx
    optional: true
    where: {oid: 1.3.6.1.4.1.21296.2.2.2.3.1.1.1.22, match: *decimal}
    name:
      - {join: [*if_name, " rx"]}
      - {join: ["band ", {arc: 1}, " rx"]}
    enabled: *admin_status
    input_power: {oid: 1.3.6.1.4.1.21296.2.2.2.3.1.1.1.3, invalid: *none}
    output_power: {oid: 1.3.6.1.4.1.21296.2.2.2.3.1.1.1.19, invalid: *none}
    lasers:
      - name: "1"
        current: {oid: 1.3.6.1.4.1.21296.2.2.2.3.1.1.1.22, invalid: *none, inferred: true}
        optional: true
      - name: "2"
        current: {oid: 1.3.6.1.4.1.21296.2.2.2.3.1.1.1.23, invalid: *none, inferred: true}
        optional: true

  # The names of a BMM card's other two pumps give no direction, so no powers are read for them.
  - kind: edfa
    prefix: bmm
    optional: true
    where: {oid: 1.3.6.1.4.1.21296.2.2.2.3.1.1.1.12, match: *decimal}
    name:
      - {join: [*if_name, " bmm"]}
      - {join: ["band ", {arc: 1}, " bmm"]}
    enabled: *admin_status
    lasers:
      - name: "1"
        current: {oid: 1.3.6.1.4.1.21296.2.2.2.3.1.1.1.12, invalid: *none, inferred: true}
        optional: true
      - name: "2"
        current: {oid: 1.3.6.1.4.1.21296.2.2.2.3.1.1.1.13, invalid: *none, inferred: true}
        optional: true

  # The laser of the optical supervisory channel has integers in hundredths.
  - kind: transceiver
    prefix: osc
    optional: true
    name:
      - *if_name
      - {join: ["OSC ", {arc: 1}]}
    enabled: *admin_status
    output_power: {oid: 1.3.6.1.4.1.21296.2.2.2.3.10.1.1.2, scale: 0.01}
    lasers:
      - current: {oid: 1.3.6.1.4.1.21296.2.2.2.3.10.1.1.1, scale: 0.01, inferred: true}
