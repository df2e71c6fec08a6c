# OA-SFP-MIB. An index is slot.port. The MIB has no limits.
# An empty cage reads 0 throughout, and oaSfpInfoInstalledStatus tells it from a dark module.
name: mrv-optiswitch
description: ADVA FSP 150-XG300 and MRV OptiSwitch transceivers
checked: mib
detect:
  oid_exists: 1.3.6.1.4.1.6926.1.18.1.1.3.1.5
devices:
  - kind: transceiver
    optional: true
    where: {oid: 1.3.6.1.4.1.6926.1.18.1.1.2.1.40, except: [2]} # notInstalled
    name: {join: ["port ", {arc: 1}, "/", {arc: 2}]}
    enabled: {oid: 1.3.6.1.4.1.6926.1.18.1.1.2.1.42, values: [2], invalid: [1]} # 1 is unknown, and 3 is disabled.
    serial: {oid: 1.3.6.1.4.1.6926.1.18.1.1.2.1.32}
    part: {oid: 1.3.6.1.4.1.6926.1.18.1.1.2.1.26}
    temperature: {oid: 1.3.6.1.4.1.6926.1.18.1.1.3.1.3, scale: 0.1, invalid: [0]}
    output_power: {oid: 1.3.6.1.4.1.6926.1.18.1.1.3.1.6, scale: 0.01, when: {oid: 1.3.6.1.4.1.6926.1.18.1.1.3.1.5, above: 0}}
    lasers:
      - current: {oid: 1.3.6.1.4.1.6926.1.18.1.1.3.1.5, scale: 0.001}
