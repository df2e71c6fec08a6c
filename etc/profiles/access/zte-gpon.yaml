# ZXGPON-SERVICE-MIB and ZXGPON-ONTMGMT-MIB. An index is port.onu. The transmit power is left out,
# since the MIB and working code disagree on its offset.
name: zte-gpon
description: ZTE C300 and C320 GPON ONUs
checked: mib
detect:
  oid_exists: 1.3.6.1.4.1.3902.1012.3.28.2.1.4
devices:
  - kind: onu
    index_length: 2
    state: {oid: 1.3.6.1.4.1.3902.1012.3.28.2.1.4, on_values: [3], off_values: [4], down_values: [6]}
    serial: {oid: 1.3.6.1.4.1.3902.1012.3.28.1.1.5, format: gpon}
    description: {oid: 1.3.6.1.4.1.3902.1012.3.28.1.1.2}
    temperature:
      {oid: 1.3.6.1.4.1.3902.1012.3.50.12.1.1.19, signed16: true, scale: 0.00390625, invalid: [65535]}
    lasers:
      - current: {oid: 1.3.6.1.4.1.3902.1012.3.50.12.1.1.18, scale: 0.002, invalid: [65535, 0]}
    traps:
      - {oid: 1.3.6.1.4.1.3902.1012.3.45.123, state: off} # dying gasp
      - {oid: 1.3.6.1.4.1.3902.1012.3.45.124}
      - {oid: 1.3.6.1.4.1.3902.1012.3.45.101} # loss of signal
      - {oid: 1.3.6.1.4.1.3902.1012.3.45.102}
