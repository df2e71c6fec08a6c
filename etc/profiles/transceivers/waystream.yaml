# WAYSTREAM-MIB. The index is the port, which is its ifIndex. The current is in whole mA. The top of
# the "normal" range is the high warning, and the top of the "warning" range is the high alarm.
name: waystream
description: Waystream (PacketFront) iBOS transceivers
checked: mib
detect:
  oid_exists: 1.3.6.1.4.1.9303.4.1.4.1.16
devices:
  - kind: transceiver
    optional: true
    where: {oid: 1.3.6.1.4.1.9303.4.1.4.1.2, except: [1]} # wsSFPStatus is not missing
    name:
      - {oid: 1.3.6.1.2.1.31.1.1.1.1, match: '.*[^0-9].*'}
      - {join: ["port ", {arc: 1}]}
    enabled: {oid: 1.3.6.1.2.1.2.2.1.7, values: [1]}
    serial: {oid: 1.3.6.1.4.1.9303.4.1.4.1.53}
    part: {oid: 1.3.6.1.4.1.9303.4.1.4.1.52}
    temperature: {oid: 1.3.6.1.4.1.9303.4.1.4.1.12}
    output_power: {oid: 1.3.6.1.4.1.9303.4.1.4.1.18, scale: 0.001, unit: mW}
    lasers:
      - current: {oid: 1.3.6.1.4.1.9303.4.1.4.1.16}
        threshold: {oid: 1.3.6.1.4.1.9303.4.1.4.1.33}
        max: {oid: 1.3.6.1.4.1.9303.4.1.4.1.35}
