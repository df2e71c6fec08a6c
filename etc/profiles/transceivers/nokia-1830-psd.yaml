# TROPIC-PSD-MIB. The index is ifIndex.type, where type 2 is the temperature, 3 the bias current and
# 4 the output power. A laser that automatic laser shutdown has turned off gives no reading, so that
# it is not taken for a dead laser. The MIB has no limits.
name: nokia-1830-psd
description: Nokia 1830 PSD transceivers
checked: mib
detect:
  oid_exists: 1.3.6.1.4.1.7483.2.2.7.3.1.4.1.2
devices:
  - kind: transceiver
    optional: true
    index_length: 1
    where: {oid: 1.3.6.1.4.1.7483.2.2.7.3.1.3.1.1, except: [2]} # tnPsdSfpInfoInvStatus is not unavailable
    name:
      - {oid: 1.3.6.1.2.1.31.1.1.1.1, match: '.*[^0-9].*'}
      - {join: ["port ", {arc: 1}]}
    enabled: {oid: 1.3.6.1.2.1.2.2.1.7, values: [1]}
    serial: {oid: 1.3.6.1.4.1.7483.2.2.7.3.1.3.1.19}
    part: {oid: 1.3.6.1.4.1.7483.2.2.7.3.1.3.1.14}
    temperature: {oid: 1.3.6.1.4.1.7483.2.2.7.3.1.4.1.2, suffix: 2, scale: 0.1}
    output_power: {oid: 1.3.6.1.4.1.7483.2.2.7.3.1.4.1.2, suffix: 4, scale: 0.1}
    lasers:
      - current:
          oid: 1.3.6.1.4.1.7483.2.2.7.3.1.4.1.2
          suffix: 3
          scale: 0.001
          when:
            any:
              - {oid: 1.3.6.1.4.1.7483.2.2.7.3.1.4.1.2, suffix: 3, above: 0}
              - {oid: 1.3.6.1.4.1.7483.2.2.7.3.1.6.1.4, except: [1]} # tnPsdAlsState is not active
