# ZXANEPON-ONUMGMT-MIB. Readings are text with no stated unit; mA and degrees Celsius are taken.
name: zte-epon
description: ZTE EPON ONUs
checked: mib
detect:
  oid_exists: 1.3.6.1.4.1.3902.1015.1010.1.7.4.1.17
devices:
  - kind: onu
    state: {oid: 1.3.6.1.4.1.3902.1015.1010.1.7.4.1.17, on_values: [3], off_values: [1]}
    serial: {oid: 1.3.6.1.4.1.3902.1015.1010.1.7.4.1.7, format: mac}
    temperature: {oid: 1.3.6.1.4.1.3902.1015.1010.1.1.1.29.1.1}
    lasers:
      - current: {oid: 1.3.6.1.4.1.3902.1015.1010.1.1.1.29.1.3, invalid: [0]}
