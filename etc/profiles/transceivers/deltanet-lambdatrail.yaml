# LAMBDATRAIL-MIB. The index is the port, and each port has a line module and a client module. Currents
# are in whole mA, and -1 is no reading. Automatic power shutdown (APSD) turns a healthy laser off, so a
# dark laser gives no reading on a port that has APSD enabled. The MIB has no limits and no serials.
name: deltanet-lambdatrail
description: DeltaNet Lambdatrail transceivers
checked: mib
detect:
  oid_exists: 1.3.6.1.4.1.35616.2.1.1.12.1.11
devices:
  - kind: transceiver
    prefix: line
    optional: true
    name:
      - {join: [{oid: 1.3.6.1.4.1.35616.2.1.1.12.1.19}, " line"]}
      - {join: ["port ", {arc: 1}, " line"]}
    enabled: {oid: 1.3.6.1.4.1.35616.2.1.1.12.1.3, values: [2]}
    temperature: {oid: 1.3.6.1.4.1.35616.2.1.1.12.1.10, invalid: [-1]}
    output_power: {oid: 1.3.6.1.4.1.35616.2.1.1.12.1.8, scale: 0.001, invalid: [-1]}
    lasers:
      - current:
          oid: 1.3.6.1.4.1.35616.2.1.1.12.1.11
          invalid: [-1]
          when:
            any:
              - {oid: 1.3.6.1.4.1.35616.2.1.1.12.1.11, above: 0}
              - {oid: 1.3.6.1.4.1.35616.2.1.1.12.1.4, except: [2]}

  - kind: transceiver
    prefix: client
    optional: true
    name:
      - {join: [{oid: 1.3.6.1.4.1.35616.2.1.1.12.1.19}, " client"]}
      - {join: ["port ", {arc: 1}, " client"]}
    enabled: {oid: 1.3.6.1.4.1.35616.2.1.1.12.1.3, values: [2]}
    temperature: {oid: 1.3.6.1.4.1.35616.2.1.1.12.1.17, invalid: [-1]}
    output_power: {oid: 1.3.6.1.4.1.35616.2.1.1.12.1.15, scale: 0.001, invalid: [-1]}
    lasers:
      - current:
          oid: 1.3.6.1.4.1.35616.2.1.1.12.1.18
          invalid: [-1]
          when:
            any:
              - {oid: 1.3.6.1.4.1.35616.2.1.1.12.1.18, above: 0}
              - {oid: 1.3.6.1.4.1.35616.2.1.1.12.1.4, except: [2]}
