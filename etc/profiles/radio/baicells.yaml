# There is no public MIB; these objects are known from another client only. Taking "RF off" as
# sleep is our own convention. The maker's subscriber modems do not have that object.
name: baicells
description: Baicells eNodeBs; unverified
checked: neither
detect:
  oid_exists: 1.3.6.1.4.1.53058.270.1.1
devices:
  - kind: base-station
    state: {oid: 1.3.6.1.4.1.53058.270.1.1.0, on_values: [1], sleep_values: [0]}
    serial: {oid: 1.3.6.1.4.1.53058.100.4.0}
    description: {oid: 1.3.6.1.4.1.53058.100.1.0}
