# The nozzle of cold-gas-jet, overexpanded at three ambient pressures (a quarter of an hour)
gas: {gamma: 1.4, molar_mass: 28.013 g/mol}
chamber: {pressure: 6.12 MPa, temperature: 300 K}
nozzle: {contour: cone, half_angle: 15 deg, area_ratio: 17, throat_radius: 2.6 mm}
jet:
  inflow: nozzle                 # an immersed wall, fed from the chamber's state
  ambient_temperature: 300 K
  grid: [60, 41, 41]
  length: 2                      # past the lip, in exit diameters
  width: 3
  stretch: 6
  axial_stretch: 2.5
  settling: 7                    # longer, since the gas behind a shock is slow
  averaging: 3
sweep:
  ambient.pressure: [3.672 MPa, 2.0196 MPa, 134.64 kPa]   # 0.6, 0.33 and 0.022 of the chamber's
