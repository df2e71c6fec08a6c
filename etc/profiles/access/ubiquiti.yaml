# UBNT-UFIBER-MIB. The index is the serial as a string, though the MIB says it is a number.
name: ubiquiti
description: Ubiquiti UFiber and UISP ONUs; no current
checked: capture
detect:
  oid_exists: 1.3.6.1.4.1.41112.1.5.6.2.1.3
devices:
  - kind: onu
    state: {oid: 1.3.6.1.4.1.41112.1.5.6.2.1.3, on_values: [1]}
    serial: {oid: 1.3.6.1.4.1.41112.1.5.6.2.1.1}
    description: {oid: 1.3.6.1.4.1.41112.1.5.6.2.1.2}
    output_power: {oid: 1.3.6.1.4.1.41112.1.5.6.2.1.8, scale: 0.01, invalid: [0]}
