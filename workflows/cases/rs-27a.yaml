# A Rao nozzle for the RS-27A's chamber at sea level, sized by mass flow
gas: {gamma: 1.24, molar_mass: 21.9 g/mol}
chamber: {pressure: 4.826 MPa, temperature: 3571 K}
ambient: {pressure: 0.101 MPa}
nozzle:
  contour: rao
  mass_flow: 355.637 kg/s
  exit_mach: 2.3
  upstream_arc: 1.5
  downstream_arc: 0.4
published: rs-27a
