# A round jet at Mach 0.3 and Re 95500, against Hussein, Capp and George (under an hour)
gas: {gamma: 1.4, gas_constant: 287}
ambient: {pressure: 1 atm}
jet:
  inflow: round
  diameter: 25.4 mm
  mach: 0.3
  reynolds: 95500
  ambient_temperature: 20 degC
  grid: [96, 48, 48] 
  length: 30             # in diameters, with the sponge
  width: 20
  stretch: 7             # the outermost cells over those on the axis
  axial_stretch: 2.5     # the last cells over the first
  settling: 6            # in flow-through times: the length over the jet's speed
  averaging: 7.5
  disturbance: 12 %      # on so coarse a grid, less leaves the jet laminar for too long
  filter: 0.49           # a slow jet takes many steps for each eddy, so each filters less
published: round-jet
