# Axos-Ont-MIB and Axos-Card-MIB. An ONT is indexed by a number of its own, and a port by ifIndex.
# The MIB has no current for an ONT, and an ONT's part number is its CLEI code.
# The dying-gasp flag is not read, because it stays set on ONTs that work.
name: calix-axos
description: Calix AXOS ports, and ONTs without a current
checked: mib
detect:
  oid_exists: [1.3.6.1.4.1.6321.1.2.4.2.6.1.1.4, 1.3.6.1.4.1.6321.1.2.4.2.4.2.1.5]
devices:
  - kind: onu
    name:
      - {join: ["ONT ", {oid: 1.3.6.1.4.1.6321.1.2.4.2.6.1.1.2}]} # axosOntID
      - {join: ["ONT index ", {arc: 1}]}
    state: {oid: 1.3.6.1.4.1.6321.1.2.4.2.6.1.1.4, on_values: [1, 2]}
    part: {oid: 1.3.6.1.4.1.6321.1.2.4.2.6.1.1.10}
    description: {oid: 1.3.6.1.4.1.6321.1.2.4.2.6.1.1.2}
    output_power: {oid: 1.3.6.1.4.1.6321.1.2.4.2.6.1.1.7, scale: 0.0001, unit: mW, invalid: [0]}

  # Any port that is down reads 0, so a current of 0 is no sign of a dead laser. A 0 counts as a
  # reading only while the port is shut down, which makes the port's state off.
  - kind: olt
    prefix: port
    optional: true
    name:
      - {oid: 1.3.6.1.2.1.31.1.1.1.1} # ifName
      - {join: ["port ", {arc: 1}]}
    enabled: {oid: 1.3.6.1.2.1.2.2.1.7, values: [1]} # ifAdminStatus
    description: {oid: 1.3.6.1.2.1.31.1.1.1.1} # ifName
    temperature: {oid: 1.3.6.1.4.1.6321.1.2.4.2.4.2.1.4, scale: 0.001, invalid: [0]}
    lasers:
      - current:
          oid: 1.3.6.1.4.1.6321.1.2.4.2.4.2.1.5
          scale: 0.001
          when:
            any:
              - {oid: 1.3.6.1.4.1.6321.1.2.4.2.4.2.1.5, except: [0]}
              - {oid: 1.3.6.1.2.1.2.2.1.7, values: [2]} # ifAdminStatus
