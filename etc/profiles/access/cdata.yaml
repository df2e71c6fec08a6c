# NSCRTV-FTTX-GPON-MIB, NSCRTV-FTTX-EPON-MIB and CDATA-GPON-MIB. An ONU's index is one number, to
# which the tables of optics add card.port.
name: cdata
description: C-Data and other NSCRTV GPON and EPON ports and ONUs
checked: capture
detect:
  oid_exists:
    - 1.3.6.1.4.1.17409.2.8.4.1.1.7
    - 1.3.6.1.4.1.17409.2.8.4.4.1.6
    - 1.3.6.1.4.1.17409.2.3.4.1.1.8
    - 1.3.6.1.4.1.17409.2.3.4.2.1.6
    - 1.3.6.1.4.1.34592.1.5.1.1.2.17.2.1.3
devices:
  - kind: onu
    index_length: 1
    state:
      oid: 1.3.6.1.4.1.17409.2.8.4.1.1.7
      on_values: [1]
      down_values: [2]
      when_down: {oid: 1.3.6.1.4.1.17409.2.8.4.1.1.103, off_values: [dying-gasp]}
    serial: {oid: 1.3.6.1.4.1.17409.2.8.4.1.1.3, format: gpon}
    description: {oid: 1.3.6.1.4.1.17409.2.8.4.1.1.2}
    temperature: {oid: 1.3.6.1.4.1.17409.2.8.4.4.1.8, scale: 0.01}
    output_power: {oid: 1.3.6.1.4.1.17409.2.8.4.4.1.5, scale: 0.01}
    lasers:
      - current: {oid: 1.3.6.1.4.1.17409.2.8.4.4.1.6, scale: 0.01, invalid: [0, -1]}

  - kind: onu
    index_length: 1
    state: {oid: 1.3.6.1.4.1.17409.2.3.4.1.1.8, on_values: [1]}
    serial: {oid: 1.3.6.1.4.1.17409.2.3.4.1.1.7, format: mac}
    temperature: {oid: 1.3.6.1.4.1.17409.2.3.4.2.1.8, scale: 0.01}
    lasers:
      - current: {oid: 1.3.6.1.4.1.17409.2.3.4.2.1.6, scale: 0.01, invalid: [0, -1]}

  - kind: olt
    where: {oid: 1.3.6.1.4.1.34592.1.5.1.1.2.17.2.1.3, except: ["-"]} # an empty cage
    temperature: {oid: 1.3.6.1.4.1.34592.1.5.1.1.2.17.2.1.1}
    lasers:
      - current: {oid: 1.3.6.1.4.1.34592.1.5.1.1.2.17.2.1.3}
