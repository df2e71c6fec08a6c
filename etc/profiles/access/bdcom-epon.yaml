# NMS-EPON-ONU. The MIB does not explain its state "standby", so that is unknown, not sleep.
name: bdcom-epon
description: BDCOM EPON ONUs
checked: mib
detect:
  oid_exists: [1.3.6.1.4.1.3320.101.10.1.1.26, 1.3.6.1.4.1.3320.101.10.5.1.4]
devices:
  - kind: onu
    state: {oid: 1.3.6.1.4.1.3320.101.10.1.1.26, on_values: [0, 1, 3]}
    serial: {oid: 1.3.6.1.4.1.3320.101.10.1.1.3, format: mac}
    description: {oid: 1.3.6.1.2.1.2.2.1.2}
    temperature: {oid: 1.3.6.1.4.1.3320.101.10.5.1.2, signed16: true, scale: 0.00390625}
    output_power: {oid: 1.3.6.1.4.1.3320.101.10.5.1.6, scale: 0.1}
    lasers:
      - current: {oid: 1.3.6.1.4.1.3320.101.10.5.1.4, scale: 0.002, invalid: [0, 65535]}
