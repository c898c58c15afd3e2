# The Rao nozzle of Hoffman, Scofield and Thompson: lip Mach 4 in vacuum
gas: {gamma: 1.2, molar_mass: 25.749 g/mol}
chamber: {pressure: 6.894 MPa, temperature: 3333.333 K}
nozzle:
  contour: rao
  throat_radius: 1 in
  exit_mach: 4
  upstream_arc: 2             # not published
  downstream_arc: 0.5
published: hoffman-1972
