# A round jet at Mach 0.5 and Re 95500, against Hussein, Capp and George (an hour and a half on one core)
# It fails: it decays 18 % and spreads 23 % too fast. See docs/jet-validation.md.
gas: {gamma: 1.4, gas_constant: 287}
ambient: {pressure: 1 atm}
jet:
  inflow: round
  diameter: 25.4 mm
  mach: 0.5              # faster than theirs, which saves steps and hardly changes the jet
  reynolds: 95500
  ambient_temperature: 20 degC
  grid: [112, 48, 48]
  length: 26             # in diameters, with the sponge
  width: 16
  stretch: 7.5           # the outermost cells over those on the axis
  axial_stretch: 3.2     # the last cells over the first
  averaging: 100         # in flow-through times: the length over the jet's speed
  disturbance: 6 %
published: round-jet
