# DLINKSW-DDM-MIB. The index is ifIndex, and only modules with diagnostics have a row. The DGS-1250
# keeps the MIB below its own product OID. Other switches, such as the DGS-3630, keep it below 171.14.
# The current is in whole mA. The limits are the module's unless an operator has set others.
name: dlink-ddm
description: D-Link switch transceivers
checked: mib
detect:
  oid_exists: [1.3.6.1.4.1.171.11.165.1000.72.1.4.1.1.13, 1.3.6.1.4.1.171.14.72.1.4.1.1.13]
devices:
  - kind: transceiver
    optional: true
    name: &name
      - {oid: 1.3.6.1.2.1.31.1.1.1.1, match: '.*[^0-9].*'}
      - {join: ["port ", {arc: 1}]}
    enabled: {oid: 1.3.6.1.2.1.2.2.1.7, values: [1]}
    temperature: {oid: 1.3.6.1.4.1.171.11.165.1000.72.1.4.1.1.1, scale: 0.001}
    output_power: {oid: 1.3.6.1.4.1.171.11.165.1000.72.1.4.1.1.19, scale: 0.0001, unit: mW}
    lasers:
      - current: {oid: 1.3.6.1.4.1.171.11.165.1000.72.1.4.1.1.13}
        threshold: {oid: 1.3.6.1.4.1.171.11.165.1000.72.1.4.1.1.16}
        max: {oid: 1.3.6.1.4.1.171.11.165.1000.72.1.4.1.1.15}

  - kind: transceiver
    optional: true
    name: *name
    enabled: {oid: 1.3.6.1.2.1.2.2.1.7, values: [1]}
    temperature: {oid: 1.3.6.1.4.1.171.14.72.1.4.1.1.1, scale: 0.001}
    output_power: {oid: 1.3.6.1.4.1.171.14.72.1.4.1.1.19, scale: 0.0001, unit: mW}
    lasers:
      - current: {oid: 1.3.6.1.4.1.171.14.72.1.4.1.1.13}
        threshold: {oid: 1.3.6.1.4.1.171.14.72.1.4.1.1.16}
        max: {oid: 1.3.6.1.4.1.171.14.72.1.4.1.1.15}
