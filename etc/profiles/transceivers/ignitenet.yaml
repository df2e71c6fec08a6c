# ES4552BH2-MIB. An index is an ifIndex. Readings are text, such as "12.50 mA normal".
# The limits are writable and may be only the switch's defaults, so they are marked as inferred.
# The MIB gives the limits no unit. They are scaled as in fs-s3900, which has the same tables.
name: ignitenet
description: IgniteNet FusionSwitch switch transceivers
checked: capture
detect:
  oid_exists: 1.3.6.1.4.1.259.6.10.120.1.2.11.1.4
devices:
  - kind: transceiver
    optional: true
    name:
      - {oid: 1.3.6.1.2.1.31.1.1.1.1}
      - {join: ["port ", {arc: 1}]}
    enabled: {oid: 1.3.6.1.2.1.2.2.1.7, values: [1]}
    serial: {oid: 1.3.6.1.4.1.259.6.10.120.1.2.10.1.10}
    part: {oid: 1.3.6.1.4.1.259.6.10.120.1.2.10.1.8}
    temperature: {oid: 1.3.6.1.4.1.259.6.10.120.1.2.11.1.2}
    output_power: {oid: 1.3.6.1.4.1.259.6.10.120.1.2.11.1.5}
    lasers:
      - current: {oid: 1.3.6.1.4.1.259.6.10.120.1.2.11.1.4}
        threshold: {oid: 1.3.6.1.4.1.259.6.10.120.1.2.12.1.12, scale: 0.01, inferred: true}
        max: {oid: 1.3.6.1.4.1.259.6.10.120.1.2.12.1.13, scale: 0.01, inferred: true}
