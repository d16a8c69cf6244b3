# Reduced sizes, laid over config/paper.yaml. Nothing committed is touched.
output: build/smoke
comparable: false
repetitions: 5

exponential:
  max_degree: 8
  singular_max_degree: 8
  singular_draws: 40

piston:
  degrees: [2]
  wrap_tie_breaks: 10

runge:
  plot_points: 31
  tie_breaks: 5

bands:
  k2:
    second_seed_share: 1
    random: {as_written: [30, 30], conventions: [10, 30]}
    effective: {as_written: [100, 3], conventions: [50, 2]}

selection:
  cases:
    - {model: exponential, degree: 8, nodes: 21}
    - {model: piston, degree: 2, nodes: 3}
  arcsine_degrees: [[10, 20], [4, 8]]

extensions:
  cases:
    - {model: piston, degrees: [2]}
    - {model: runge, degrees: [4, 9]}
  learning:
    - {model: runge, degree: 6, batch: 8}
  repetitions: 2
  fresh_points: 1024
