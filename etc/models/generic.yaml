# For a device whose agent names no model. These state nothing about the hardware in front of you,
# so every figure that rests on them is listed as assumed. Each takes its failure rate from the
# nearest type in catalogue.yaml.
generic-edfa: {fit: 10000}
generic-onu: {mtbf: 236842}
generic-olt: {mtbf: 214286}
generic-base-station: {fit: 10000}
generic-transceiver: {fit: 4200}
generic-other: {fit: 10000}
