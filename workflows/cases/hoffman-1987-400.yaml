# Hoffman's Rao nozzle of area ratio 400, with its length given too
gas: {gamma: 1.2155, molar_mass: 22.66 g/mol}
chamber: {pressure: 10.342 MPa, temperature: 3405.909 K}
nozzle:
  contour: rao
  throat_radius: 1 in
  area_ratio: 400
  length: 1.528 m
  upstream_arc: 2             # not published
  downstream_arc: 2
published: hoffman-1987-400
