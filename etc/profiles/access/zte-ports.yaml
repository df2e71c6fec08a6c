# ZTE-AN-OPTICAL-MODULE-MIB. A port's index is the bytes 0x11, shelf, slot and port. That number is
# the ifIndex on the C600, but not on the C300. The table does not tell uplinks from PON ports, and
# 2147483647 is no reading.
name: zte-ports
description: ZTE C300, C320 and C600 port optics
checked: capture
detect:
  oid_exists: [1.3.6.1.4.1.3902.1082.30.40.2.4.1.5, 1.3.6.1.4.1.3902.1082.30.40.2.10.1.4]
devices:
  - kind: olt
    index_length: 1
    name:
      - {oid: 1.3.6.1.2.1.31.1.1.1.1} # ifName
      - {join: ["port ", {arc: 1, bits: [16, 23]}, "/", {arc: 1, bits: [8, 15]}, "/", {arc: 1, bits: [0, 7]}]}
    enabled: {oid: 1.3.6.1.4.1.3902.1082.30.40.2.10.1.1, values: [1]} # the laser's switch
    serial: {oid: 1.3.6.1.4.1.3902.1082.30.40.2.4.1.13}
    part: {oid: 1.3.6.1.4.1.3902.1082.30.40.2.4.1.11}
    temperature: {oid: 1.3.6.1.4.1.3902.1082.30.40.2.4.1.8, scale: 0.001, invalid: [2147483647]}
    output_power: {oid: 1.3.6.1.4.1.3902.1082.30.40.2.4.1.3, scale: 0.001, invalid: [2147483647]}
    lasers:
      - current: {oid: 1.3.6.1.4.1.3902.1082.30.40.2.4.1.5, scale: 0.001, invalid: [2147483647]}
        # The limit is the operator's setting, in the alarm profile that the port names. Its unit is
        # 1 mA if bit 1 of the agent's capabilities is set, and 0.1 mA if that bit is clear. An agent
        # that shows no capabilities gives no limit. The invalid values are the ends of scales.
        max:
          - &limit
            oid: 1.3.6.1.4.1.3902.1082.30.40.2.2.1.7
            index: {oid: 1.3.6.1.4.1.3902.1082.30.40.2.3.1.2, format: string}
            invalid: [131, 150, 1310, 1500]
            inferred: true
            when:
              join: &capabilities [[{oid: 1.3.6.1.4.1.3902.1082.30.40.1.1.0, format: hex}, "none"]]
              match: '^[4-7C-F]'
          - <<: *limit
            scale: 0.1
            when: {join: *capabilities, match: '^[0-38-9AB]'}

      # A module that combines GPON and XG-PON has a channel for each laser. The channel that has the
      # module's own wavelength is the laser above, so it is not listed again.
      - name:
          - {join: ["channel ", {arc: 2}]}
          - "channel"
        each_row: true
        optional: true
        current:
          oid: 1.3.6.1.4.1.3902.1082.30.40.2.10.1.4
          scale: 0.001
          invalid: [2147483647]
          inferred: true
          when:
            any:
              - sum: &nanometres-apart
                  - {oid: 1.3.6.1.4.1.3902.1082.30.40.2.10.1.2, scale: 0.01}
                  - {oid: 1.3.6.1.4.1.3902.1082.30.40.2.4.1.7, scale: -1}
                above: 10
              - {sum: *nanometres-apart, below: -10}
