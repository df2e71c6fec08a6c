# RAINBOW-MIB. The state is a setting, and has no value for sleep.
name: alvarion
description: Alvarion WiMAX outdoor units
checked: mib
detect:
  oid_exists: 1.3.6.1.4.1.12394.1.2.13.1.1.4
devices:
  - kind: base-station
    state: {oid: 1.3.6.1.4.1.12394.1.2.13.1.1.4, on_values: [1], off_values: [2]} # rbOduAdminStatus
    serial: {oid: 1.3.6.1.4.1.12394.1.2.13.1.1.11}
    temperature: {oid: 1.3.6.1.4.1.12394.1.2.13.1.1.5, invalid: [0]}
