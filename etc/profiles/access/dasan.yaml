# SLE-GPON-MIB. An index is olt.onu.
name: dasan
description: DZS (Dasan) GPON ONUs
checked: mib
detect:
  oid_exists: 1.3.6.1.4.1.6296.101.23.3.1.1.2
devices:
  - kind: onu
    index_length: 2
    state:
      oid: 1.3.6.1.4.1.6296.101.23.3.1.1.2
      on_values: [2, 3]
      down_values: [1]
      when_down: {oid: 1.3.6.1.4.1.6296.101.23.3.1.1.45, off_values: [2]} # dying gasp
    serial: {oid: 1.3.6.1.4.1.6296.101.23.3.1.1.4, format: gpon}
    temperature: {oid: 1.3.6.1.4.1.6296.101.23.6.6.1.1.16}
    lasers:
      - current: {oid: 1.3.6.1.4.1.6296.101.23.6.6.1.1.18, invalid: [0]}
