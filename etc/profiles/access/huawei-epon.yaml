# HUAWEI-XPON-MIB. It states no units for EPON optics; those of GPON are taken.
name: huawei-epon
description: Huawei SmartAX EPON ONUs
checked: mib
detect:
  oid_exists: [1.3.6.1.4.1.2011.6.128.1.1.2.57.1.15, 1.3.6.1.4.1.2011.6.128.1.1.2.104.1.3]
devices:
  - kind: onu
    state:
      oid: 1.3.6.1.4.1.2011.6.128.1.1.2.57.1.15
      on_values: [1]
      down_values: [2]
      when_on: {oid: 1.3.6.1.4.1.2011.6.145.1.1.1.4.1.18, sleep_values: [2, 3, 4]}
      when_down: {oid: 1.3.6.1.4.1.2011.6.128.1.1.2.57.1.25, off_values: [13]} # dying gasp
    serial: {oid: 1.3.6.1.4.1.2011.6.128.1.1.2.53.1.3, format: mac}
    temperature: {oid: 1.3.6.1.4.1.2011.6.128.1.1.2.104.1.2, invalid: [2147483647]}
    lasers:
      - current: {oid: 1.3.6.1.4.1.2011.6.128.1.1.2.104.1.3, invalid: [2147483647, -1, 0]}
    traps:
      - oid: 1.3.6.1.4.1.2011.6.128.1.1.12.3.0.100 # hwXponProfOntRunStateChangeTrap
        index: [1.3.6.1.2.1.2.2.1.1, 1.3.6.1.4.1.2011.6.128.1.1.2.41.1.1]
