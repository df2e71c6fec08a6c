# NAG-MIB. An index is an ifIndex. Readings are text, which may end in an alarm flag such as "(A-)".
# An empty cage reads "NULL". A dark module may show a power of "-0.00", which is no reading.
# The table has no serial, and the operator can change the limits.
name: snr
description: SNR (NAG) switch transceivers
checked: capture
detect:
  oid_exists: 1.3.6.1.4.1.40418.7.100.30.1.1.12
devices:
  - kind: transceiver
    optional: true
    where: {oid: 1.3.6.1.4.1.40418.7.100.30.1.1.12, except: ["NULL"]}
    name:
      - {oid: 1.3.6.1.2.1.31.1.1.1.1}
      - {join: ["port ", {arc: 1}]}
    enabled: {oid: 1.3.6.1.2.1.2.2.1.7, values: [1]}
    temperature: {oid: 1.3.6.1.4.1.40418.7.100.30.1.1.2}
    output_power: {oid: 1.3.6.1.4.1.40418.7.100.30.1.1.22, when: {oid: 1.3.6.1.4.1.40418.7.100.30.1.1.12, above: 0}}
    lasers:
      - current: {oid: 1.3.6.1.4.1.40418.7.100.30.1.1.12}
        threshold: {oid: 1.3.6.1.4.1.40418.7.100.30.1.1.15}
        max: {oid: 1.3.6.1.4.1.40418.7.100.30.1.1.13}
