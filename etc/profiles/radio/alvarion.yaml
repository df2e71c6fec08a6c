# RAINBOW-MIB. The index is the outdoor unit's number. The state is read from a setting, which has no
# value for sleep. A temperature of 0 means unknown.
name: alvarion
description: Alvarion WiMAX outdoor units
checked: mib
detect:
  oid_exists: 1.3.6.1.4.1.12394.1.2.13.1.1.4
devices:
  - kind: base-station
    name: {join: ["ODU ", {arc: 1}]}
    state: {oid: 1.3.6.1.4.1.12394.1.2.13.1.1.4, on_values: [1], off_values: [2]} # rbOduAdminStatus
    serial: {oid: 1.3.6.1.4.1.12394.1.2.13.1.1.11}
    temperature: {oid: 1.3.6.1.4.1.12394.1.2.13.1.1.5, invalid: [0]}
