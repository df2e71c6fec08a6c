# BTI8xx-SFP-MIB. The index is the port, which is its ifIndex. Readings are text, and a port without
# diagnostics reads "N/A" or "0.00". The power is therefore read only while the laser is lit. The MIB
# has no limits.
name: bti-800
description: BTI 800 series transceivers
checked: mib
detect:
  oid_exists: 1.3.6.1.4.1.30005.1.7.100.1.2.6.3.1.6
devices:
  - kind: transceiver
    optional: true
    where: {oid: 1.3.6.1.4.1.30005.1.7.100.1.2.6.4.1.3, except: [2]} # sfpStatusEqStatus is not unEquipped
    name:
      - {oid: 1.3.6.1.2.1.31.1.1.1.1, match: '.*[^0-9].*'}
      - {join: ["port ", {arc: 1}]}
    enabled: {oid: 1.3.6.1.2.1.2.2.1.7, values: [1]}
    serial: {oid: 1.3.6.1.4.1.30005.1.7.100.1.2.6.1.1.3}
    part: {oid: 1.3.6.1.4.1.30005.1.7.100.1.2.6.1.1.4}
    temperature: {oid: 1.3.6.1.4.1.30005.1.7.100.1.2.6.3.1.4}
    output_power:
      oid: 1.3.6.1.4.1.30005.1.7.100.1.2.6.3.1.7
      when: {oid: 1.3.6.1.4.1.30005.1.7.100.1.2.6.3.1.6, above: 0}
    lasers:
      - current: {oid: 1.3.6.1.4.1.30005.1.7.100.1.2.6.3.1.6}
