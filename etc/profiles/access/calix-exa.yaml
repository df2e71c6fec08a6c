# E7-Calix-MIB. The dying-gasp flag counts only for an ONT that is waiting to register.
name: calix-exa
description: Calix E7 (EXA) ports, and ONTs without a current
checked: mib
detect:
  oid_exists: [1.3.6.1.4.1.6321.1.2.2.2.1.6.2.1.6, 1.3.6.1.4.1.6321.1.2.2.2.1.10.1.1.4]
devices:
  - kind: onu
    state:
      oid: 1.3.6.1.4.1.6321.1.2.2.2.1.10.1.1.4
      on_values: [1, 2]
      down_values: [5]
      when_down: {oid: 1.3.6.1.4.1.6321.1.2.2.2.1.10.1.1.5, off_values: [1]}

  - kind: olt
    temperature: {oid: 1.3.6.1.4.1.6321.1.2.2.2.1.6.2.1.5, invalid: [0]}
    lasers:
      - current: {oid: 1.3.6.1.4.1.6321.1.2.2.2.1.6.2.1.6, scale: 0.001, invalid: [0]}
