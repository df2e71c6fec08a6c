# TPLINK-DDMSTATUS-MIB and TPLINK-DDMBIASCURTHRESHOLD-MIB. The index is ifIndex. Readings are text,
# and an empty cage reads "N/A". The MIB gives no unit for the power, which one other poller reads as
# mW. The limits are writable, so they may be only defaults.
name: tplink-ddm
description: TP-Link JetStream transceivers
checked: mib
detect:
  oid_exists: 1.3.6.1.4.1.11863.6.96.1.7.1.1.4
devices:
  - kind: transceiver
    optional: true
    name:
      - {oid: 1.3.6.1.2.1.31.1.1.1.1}
      - {join: ["port ", {oid: 1.3.6.1.4.1.11863.6.96.1.7.1.1.1}]}
      - {join: ["port ", {arc: 1}]}
    enabled: {oid: 1.3.6.1.2.1.2.2.1.7, values: [1]}
    temperature: {oid: 1.3.6.1.4.1.11863.6.96.1.7.1.1.2}
    output_power: {oid: 1.3.6.1.4.1.11863.6.96.1.7.1.1.5, unit: mW, inferred: true}
    lasers:
      - current: {oid: 1.3.6.1.4.1.11863.6.96.1.7.1.1.4}
        threshold: {oid: 1.3.6.1.4.1.11863.6.96.1.4.1.1.4, inferred: true}
        max: {oid: 1.3.6.1.4.1.11863.6.96.1.4.1.1.2, inferred: true}
