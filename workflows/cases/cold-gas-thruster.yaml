# Alemán Aguilar's nitrogen thruster, which lowers the orbit of a 60 kg satellite
gas: {gamma: 1.4, molar_mass: 28.013 g/mol}
chamber: {pressure: 6.12 MPa, temperature: 300 K}   # the full tank
nozzle:
  contour: cone
  half_angle: 15 deg
  mass_flow: 0.3 kg/s         # at the start of the burn
  exit_pressure: 20 kPa       # sets the area ratio, by one-dimensional flow
thruster:
  propellant: nitrogen        # to watch for condensation
  real_gas: false             # true needs CoolProp
  mass_budget: 8 kg           # gas and tank; or tank_radius, or gas_mass
  stress: 900 MPa             # Ti-6Al-4V; chosen here, since the thesis's value is not known to us
  burn_time: 30 s
  satellite_mass: 60 kg       # with its gas
  orbit_altitude: 600 km
  direction: retrograde
  drag_area: 0.5 m^2          # an example, not published
  solar_flux: 150             # F10.7: about 70 at solar minimum and 200 at maximum
published: cold-gas-thruster
