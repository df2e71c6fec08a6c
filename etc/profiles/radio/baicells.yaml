# Baicells publishes no MIB for its eNodeBs, so these scalars are known only from another client.
# Taking "RF off" as sleep is this profile's own convention. Baicells's subscriber modems lack the
# object for the RF state, so they do not match.
name: baicells
description: Baicells eNodeBs; unverified
checked: neither
detect:
  oid_exists: 1.3.6.1.4.1.53058.270.1.1
devices:
  - kind: base-station
    state: {oid: 1.3.6.1.4.1.53058.270.1.1.0, on_values: [1], sleep_values: [0]}
    serial: {oid: 1.3.6.1.4.1.53058.100.4.0}
    part: &model {oid: 1.3.6.1.4.1.53058.100.1.0}
    description: *model
