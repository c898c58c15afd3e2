# Ladenburg's underexpanded sonic jet, with its Mach disk (minutes)
gas: {gamma: 1.4, gas_constant: 287}
ambient: {pressure: 101325 Pa}
jet:
  inflow: round
  diameter: 10 mm
  mach: 1.0016           # 315.6 m/s
  pressure: 271724 Pa    # static, at the exit
  temperature: 247.1 K
  ambient_temperature: 297 K
  grid: [72, 47, 47]
  length: 3.5            # in diameters, with the sponge
  width: 4
  settling: 4            # in flow-through times: the length over the jet's speed
  averaging: 3
published: ladenburg-jet
