# These objects are known from other pollers only. Each state is one higher than on the C300.
name: zte-c600
description: ZTE C600 GPON ONUs; no current
checked: neither
detect:
  oid_exists: 1.3.6.1.4.1.3902.1082.500.10.2.3.8.1.4
  yields_to: zte-gpon
devices:
  - kind: onu
    state:
      oid: 1.3.6.1.4.1.3902.1082.500.10.2.3.8.1.4
      on_values: [4]
      off_values: [5]
      down_values: [7]
      when_down: {oid: 1.3.6.1.4.1.3902.1082.500.10.2.3.8.1.7, off_values: [9]}
    serial: {oid: 1.3.6.1.4.1.3902.1082.500.10.2.3.3.1.6, format: gpon}
    temperature:
      {oid: 1.3.6.1.4.1.3902.1082.500.20.2.2.2.1.19, signed16: true, scale: 0.00390625, invalid: [65535]}
