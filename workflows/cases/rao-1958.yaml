# Rao's optimum nozzle of 1958: lip Mach 3.5 in vacuum, checked against his table
#
# A quantity carries its unit: 70 bar, 1000 psi, 25.4 mm, 1500 degR. A bare number is SI, except
# angles (degrees) and molar mass (g/mol). Only gas, chamber and nozzle are required.
format_version: 1

gas:
  gamma: 1.23
  molar_mass: 21.9 g/mol      # or gas_constant

chamber:                      # Rao's table holds for any chamber and any size
  pressure: 4.826 MPa
  temperature: 3571 K

ambient:
  pressure: 0 Pa              # or altitude

nozzle:
  contour: rao
  geometry: axisymmetric      # or planar
  throat_radius: 100 mm       # or mass_flow, or thrust
  exit_mach: 3.5              # at the lip; or area_ratio, or length, or area_ratio together with
                              # length or length_fraction (of the 15-degree cone)
  upstream_arc: 1.5           # arcs and fillet are in throat radii
  downstream_arc: 0.45
  contraction_ratio: 3
  convergent_angle: 30 deg
  fillet: 1.0

mesh: {axial: 320, radial: 80, levels: 3}     # the finest mesh; each coarser level halves it
solver: {flux: van-leer, outlet: supersonic}  # flux: haenel keeps total enthalpy exactly

published: rao-1958           # compare with Rao's table; remove this for a nozzle of your own
