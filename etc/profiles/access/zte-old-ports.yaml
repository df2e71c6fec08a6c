# The table of optical modules in ZTE's 1015 tree, which is all that older firmware has. Its index
# is ifIndex. The table also holds the uplinks, and 2147483647 is no reading.
# The limit is the operator's setting, and 131 mA is the end of a module's scale.
name: zte-old-ports
description: ZTE C300 and C320 port optics on older firmware
checked: mib
detect:
  oid_exists: 1.3.6.1.4.1.3902.1015.3.1.13.1.9
  yields_to: zte-ports
devices:
  - kind: olt
    prefix: port
    optional: true
    name:
      - {oid: 1.3.6.1.2.1.31.1.1.1.1} # ifName
      - {join: ["port ", {arc: 1}]}
    enabled: {oid: 1.3.6.1.2.1.2.2.1.7, values: [1]} # ifAdminStatus
    part: {oid: 1.3.6.1.4.1.3902.1015.3.1.13.1.13}
    temperature: {oid: 1.3.6.1.4.1.3902.1015.3.1.13.1.12, scale: 0.001, invalid: [2147483647]}
    output_power: {oid: 1.3.6.1.4.1.3902.1015.3.1.13.1.4, scale: 0.001, invalid: [2147483647]}
    lasers:
      - current: {oid: 1.3.6.1.4.1.3902.1015.3.1.13.1.9, scale: 0.001, invalid: [2147483647]}
        max:
          oid: 1.3.6.1.4.1.3902.1015.3.1.13.1.52
          scale: 0.1
          invalid: [2147483647, 1310, 1500]
          inferred: true
