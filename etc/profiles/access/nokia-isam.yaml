# IF-MIB for the ONTs, whose optics are in no public MIB, and SFP-MIB for the cages.
name: nokia-isam
description: Nokia ISAM ports, and ONTs without a current
checked: mib
detect:
  sys_object_id: 1.3.6.1.4.1.637.61.1
devices:
  - kind: onu
    where:
      - {oid: 1.3.6.1.2.1.2.2.1.3, values: [270]}
      - {oid: 1.3.6.1.2.1.2.2.1.2, match: 'ONT$'}
    state: {oid: 1.3.6.1.2.1.2.2.1.8, on_values: [1]}
    description: {oid: 1.3.6.1.2.1.31.1.1.1.1}
    traps:
      - {oid: 1.3.6.1.6.3.1.1.5.3, index: 1.3.6.1.2.1.2.2.1.1} # linkDown
      - {oid: 1.3.6.1.6.3.1.1.5.4, index: 1.3.6.1.2.1.2.2.1.1} # linkUp

  - kind: olt
    where: {oid: 1.3.6.1.4.1.637.61.1.56.5.1.8, match: '[0-9] *mA'} # not an empty cage
    temperature: {oid: 1.3.6.1.4.1.637.61.1.56.5.1.10}
    output_power: {oid: 1.3.6.1.4.1.637.61.1.56.5.1.6}
    lasers:
      - current: {oid: 1.3.6.1.4.1.637.61.1.56.5.1.8}
