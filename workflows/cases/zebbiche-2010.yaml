# Zebbiche's minimum-length nozzle for Mach 3, in air at 2000 K with its real cp(T)
gas: {model: air}             # or {cp_table: FILE, molar_mass: ...}
chamber: {pressure: 10 bar, temperature: 2000 K}   # the shape holds for any pressure and size
nozzle:
  contour: minimum-length
  throat_radius: 10 mm
  exit_mach: 3                # or corner_angle
published: zebbiche-2010
