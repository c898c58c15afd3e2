# Seiner's fully expanded Mach 2 jet, from its contour through the Euler solution (a quarter of an hour)
# It fails: its core is half the measured length. See docs/jet-validation.md.
gas: {gamma: 1.4, gas_constant: 287}
chamber: {pressure: 794.2 kPa, temperature: 313 K}
ambient: {pressure: 101.5 kPa}
nozzle: {contour: ideal, exit_mach: 2, throat_radius: 35.2 mm}   # for an exit of 91.4 mm
jet:
  inflow: exit
  grid: [128, 56, 56]
  length: 26             # in exit diameters, with the sponge
  width: 12
  stretch: 6.5           # the outermost cells over those on the axis
  axial_stretch: 2       # the last cells over the first
  averaging: 6           # in flow-through times: the length over the jet's speed
  disturbance: 6 %
published: seiner-mach-2
