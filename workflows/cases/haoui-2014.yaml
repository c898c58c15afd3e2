# Haoui's Vulcain-like ideal nozzle for Mach 5.95
gas: {gamma: 1.329, gas_constant: 462 J/(kg K)}
chamber: {pressure: 110 bar, temperature: 4000 K}
nozzle:
  contour: ideal
  exit_mach: 5.95
  throat_radius: 0.1312 m
  upstream_arc: 2.0724        # 0.2719 m
  downstream_arc: 2.0724
  convergent_angle: 45 deg
  contraction_ratio: 4        # not published
published: haoui-2014
