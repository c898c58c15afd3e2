# A round jet at Mach 0.3 and Re 95500, against Hussein, Capp and George (half an hour)
# On this grid it spreads too fast, and fails both checks: see docs/validation.md.
gas: {gamma: 1.4, gas_constant: 287}
ambient: {pressure: 1 atm}
jet:
  inflow: round
  diameter: 25.4 mm
  mach: 0.3
  reynolds: 95500
  ambient_temperature: 20 degC
  grid: [88, 44, 44]
  length: 28             # in diameters, with the sponge
  width: 18
  stretch: 6.5           # the outermost cells over those on the axis
  axial_stretch: 2.5     # the last cells over the first
  settling: 5.25         # in flow-through times: the length over the jet's speed
  averaging: 8.25
  disturbance: 6 %
  subgrid: none          # the filter alone: on so coarse a grid the model keeps the jet laminar
  filter: 0.49           # a slow jet takes many steps for each eddy, so each filters less
published: round-jet
