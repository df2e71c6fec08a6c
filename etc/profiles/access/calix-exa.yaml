# E7-Calix-MIB. An ONT is indexed by its unit id, and a port by shelf.slot.port.
# The MIB has no current for an ONT, and an ONT's part number is its CLEI code.
# The dying-gasp flag counts only for an ONT that is waiting to register.
name: calix-exa
description: Calix E7 (EXA) ports, and ONTs without a current
checked: mib
detect:
  oid_exists: [1.3.6.1.4.1.6321.1.2.2.2.1.6.2.1.6, 1.3.6.1.4.1.6321.1.2.2.2.1.10.1.1.4]
devices:
  - kind: onu
    name: {join: ["ONT ", {arc: 1}]}
    state:
      oid: 1.3.6.1.4.1.6321.1.2.2.2.1.10.1.1.4
      on_values: [1, 2]
      down_values: [5]
      when_down: {oid: 1.3.6.1.4.1.6321.1.2.2.2.1.10.1.1.5, off_values: [1]}
    part: {oid: 1.3.6.1.4.1.6321.1.2.2.2.1.10.1.1.10}

  # ifTable has another index, so the name is built in the form that ifName has, "Gponport 1/1".
  # The shelf is added from the second shelf on. A reading of 0 is no reading.
  - kind: olt
    optional: true
    name:
      - {join: ["Gponport ", {arc: 2}, "/", {arc: 3}], when: {arc: 1, below: 2}}
      - {join: ["Gponport ", {arc: 1}, "/", {arc: 2}, "/", {arc: 3}]}
    temperature: {oid: 1.3.6.1.4.1.6321.1.2.2.2.1.6.2.1.5, invalid: [0]}
    lasers:
      - current: {oid: 1.3.6.1.4.1.6321.1.2.2.2.1.6.2.1.6, scale: 0.001, invalid: [0]}
