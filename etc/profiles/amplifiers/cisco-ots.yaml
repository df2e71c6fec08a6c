# CISCO-OPTICAL-OTS-MIB. The index is the ifIndex. Only a controller with a gain is an amplifier.
# The laser bias is not read, because the MIB does not say that it is the pump's. The revision of
# April 2020 lacks the temperature column, so an agent that follows it shows no temperature.
name: cisco-ots
description: Cisco NCS OTS amplifier ports; no current
checked: mib
detect:
  oid_exists: 1.3.6.1.4.1.9.9.834.1.1.2.1.20
devices:
  - kind: edfa
    where: {oid: 1.3.6.1.4.1.9.9.834.1.1.2.1.5, except: [0]} # cooOtsControllerAmpliGain
    name:
      - &if_name {oid: 1.3.6.1.2.1.31.1.1.1.1}
      - {join: ["port ", {arc: 1}]}
    state: {oid: 1.3.6.1.4.1.9.9.834.1.1.2.1.20, on_values: [1], off_values: [3]}
    description:
      - {oid: 1.3.6.1.2.1.31.1.1.1.18} # ifAlias
      - *if_name
    temperature: {oid: 1.3.6.1.4.1.9.9.834.1.1.2.1.46, scale: 0.01}
    input_power: {oid: 1.3.6.1.4.1.9.9.834.1.1.2.1.7, scale: 0.01}
    output_power: {oid: 1.3.6.1.4.1.9.9.834.1.1.2.1.8, scale: 0.01}
