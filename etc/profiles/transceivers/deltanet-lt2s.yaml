# Lambdatrail2s-MIB. The index is the port, which has a line module and a client module. The management
# ports have a table of their own. Currents are in whole mA, and -1 is no reading. A laser that automatic
# power shutdown (APSD) has turned off gives no reading. The MIB has no limits on the current.
name: deltanet-lt2s
description: DeltaNet Lambdatrail2-S transceivers
checked: mib
detect:
  oid_exists: [1.3.6.1.4.1.35616.5.3.1.1.16, 1.3.6.1.4.1.35616.5.1.26.1.16]
devices:
  - kind: transceiver
    prefix: line
    optional: true
    name:
      - {join: [{oid: 1.3.6.1.4.1.35616.5.3.1.1.7}, " line"]}
      - {join: ["port ", {arc: 1}, " line"]}
    enabled: {oid: 1.3.6.1.4.1.35616.5.3.1.1.2, values: [2]}
    temperature: {oid: 1.3.6.1.4.1.35616.5.3.1.1.15, invalid: [-1]}
    output_power: {oid: 1.3.6.1.4.1.35616.5.3.1.1.13, scale: 0.001, invalid: [-1]}
    lasers:
      - current:
          oid: 1.3.6.1.4.1.35616.5.3.1.1.16
          invalid: [-1]
          when:
            any:
              - {oid: 1.3.6.1.4.1.35616.5.3.1.1.16, above: 0}
              - {oid: 1.3.6.1.4.1.35616.5.3.1.1.10, except: [2]}

  - kind: transceiver
    prefix: client
    optional: true
    name:
      - {join: [{oid: 1.3.6.1.4.1.35616.5.3.1.1.7}, " client"]}
      - {join: ["port ", {arc: 1}, " client"]}
    enabled: {oid: 1.3.6.1.4.1.35616.5.3.1.1.2, values: [2]}
    temperature: {oid: 1.3.6.1.4.1.35616.5.3.1.1.28, invalid: [-1]}
    output_power: {oid: 1.3.6.1.4.1.35616.5.3.1.1.26, scale: 0.001, invalid: [-1]}
    lasers:
      - current:
          oid: 1.3.6.1.4.1.35616.5.3.1.1.29
          invalid: [-1]
          when:
            any:
              - {oid: 1.3.6.1.4.1.35616.5.3.1.1.29, above: 0}
              - {oid: 1.3.6.1.4.1.35616.5.3.1.1.23, except: [2]}

  - kind: transceiver
    prefix: mgmt
    optional: true
    name:
      - {oid: 1.3.6.1.4.1.35616.5.1.26.1.2}
      - {join: ["management port ", {arc: 1}]}
    enabled: {oid: 1.3.6.1.4.1.35616.5.1.26.1.3, values: [2]}
    serial: {oid: 1.3.6.1.4.1.35616.5.1.26.1.11}
    part: {oid: 1.3.6.1.4.1.35616.5.1.26.1.10}
    temperature: {oid: 1.3.6.1.4.1.35616.5.1.26.1.15, scale: 0.01, invalid: [-1]}
    output_power: {oid: 1.3.6.1.4.1.35616.5.1.26.1.13, scale: 0.001, invalid: [-1]}
    lasers:
      - current: {oid: 1.3.6.1.4.1.35616.5.1.26.1.16, invalid: [-1]}
