# TROPIC-AMPLIFIER-MIB and TROPIC-CARD-MIB. An index is shelf.slot. The powers are kept by ifIndex,
# which does not join to that, so a dark card is unknown. Large nodes answer slowly: give them a
# long state_interval and timeout.
name: nokia-1830-pss
description: Nokia 1830 PSS amplifier and IROADM cards
checked: mib
detect:
  oid_exists: [1.3.6.1.4.1.7483.2.2.3.7.6.2.1.4, 1.3.6.1.4.1.7483.2.2.3.5.2.34.1.2]
devices:
  - kind: edfa
    serial: {oid: 1.3.6.1.4.1.7483.2.2.3.1.2.1.2.1.5}
    temperature: {oid: 1.3.6.1.4.1.7483.2.2.3.1.2.1.2.1.13}
    lasers:
      - {current: {oid: 1.3.6.1.4.1.7483.2.2.3.7.6.2.1.4, invalid: [-100]}}
      - {current: {oid: 1.3.6.1.4.1.7483.2.2.3.7.6.2.1.5, invalid: [-100]}, optional: true}
      - {current: {oid: 1.3.6.1.4.1.7483.2.2.3.7.6.2.1.6, invalid: [-100]}, optional: true}
      - {current: {oid: 1.3.6.1.4.1.7483.2.2.3.7.6.2.1.11, invalid: [-100]}, optional: true}
      - {current: {oid: 1.3.6.1.4.1.7483.2.2.3.7.6.2.1.12, invalid: [-100]}, optional: true}
      - {current: {oid: 1.3.6.1.4.1.7483.2.2.3.7.6.2.1.13, invalid: [-100]}, optional: true}

  - kind: edfa
    prefix: iroadm
    serial: {oid: 1.3.6.1.4.1.7483.2.2.3.1.2.1.2.1.5}
    temperature: {oid: 1.3.6.1.4.1.7483.2.2.3.1.2.1.2.1.13}
    lasers:
      - current: {oid: 1.3.6.1.4.1.7483.2.2.3.5.2.34.1.2, invalid: [-100]}
