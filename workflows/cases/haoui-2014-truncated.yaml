# Haoui's Vulcain-like ideal nozzle for Mach 5.95, cut at area ratio 45
gas: {gamma: 1.329, gas_constant: 462 J/(kg K)}
chamber: {pressure: 110 bar, temperature: 4000 K}
nozzle:
  contour: truncated-ideal
  design_mach: 5.95
  area_ratio: 45              # or length; both together compress the wall
  throat_radius: 0.1312 m
  upstream_arc: 2.0724        # 0.2719 m
  downstream_arc: 2.0724
  convergent_angle: 45 deg
  contraction_ratio: 4        # not published
published: haoui-2014-truncated
