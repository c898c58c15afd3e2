# JPL's measured conical nozzle: a 45-degree convergent and a 15-degree divergent
gas: {gamma: 1.4, gas_constant: 287.05 J/(kg K)}
chamber: {pressure: 10 bar, temperature: 1500 degR}   # pressure ratios hold for any chamber pressure
nozzle:
  contour: cone
  half_angle: 15 deg
  throat_radius: 0.8 in
  area_ratio: 6.6
  upstream_arc: 0.625
  downstream_arc: 0.625
  contraction_ratio: 9.766
  convergent_angle: 45 deg
  fillet: 1.0
published: jpl-45-15
# To overlay wall pressures from a file headed, say, "z [in], p/p0":
# measurements: {path: taps.csv, throat_x: 2.554 in}
