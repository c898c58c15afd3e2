# NASA's ARN2 nozzle at set point 3: an unheated jet at half the ambient speed of sound (50 minutes on one core)
# It fails: past its core, the speed on the axis is up to 0.11 too low. See docs/jet-validation.md.
gas: {gamma: 1.4, gas_constant: 287}
ambient: {pressure: 1 atm}
jet:
  inflow: round
  diameter: 50.8 mm
  mach: 0.513
  temperature: 273.74 K  # static: the total temperature is the ambient's
  ambient_temperature: 288.15 K
  grid: [120, 56, 56]
  length: 26             # in diameters, with the sponge
  width: 16
  stretch: 8.5           # the outermost cells over those on the axis
  axial_stretch: 3.2     # the last cells over the first
  averaging: 30          # in flow-through times: the length over the jet's speed
  disturbance: 6 %
published: arn2
