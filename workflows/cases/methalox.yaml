# A 5 kN methane and oxygen engine with an 80 % bell, and files for the shop (needs Cantera)
gas: {fuel: CH4, oxidiser: O2, mixture_ratio: 3.2}   # burnt to equilibrium, then frozen
chamber: {pressure: 30 bar}   # with no temperature, the gases burn adiabatically
ambient: {altitude: 3 km}
nozzle:
  contour: rao                # or ideal, truncated-ideal, minimum-length, cone, parabola, file
  thrust: 5 kN
  area_ratio: 6
  length_fraction: 80 %
exports: {formats: [dxf, step, stl, xlsx], thickness: 3 mm}
