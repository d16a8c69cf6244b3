# The paper's sizes. workflow/schemas/config.yaml describes each key.
output: "."
comparable: true
seed: 1
second_seed: 2
repetitions: 20

illustrations:
  stencil_degree: 4
  steps_degree: 3
  steps_ratio: 1.25

exponential:
  max_degree: 20
  nodes: 21
  ratios: [1.0, 1.15, 1.25, 1.5]
  singular_max_degree: 10
  singular_draws: 1000

piston:
  degrees: [2, 3, 4]
  reference_nodes: 5
  wrap_tie_breaks: 100
  corrected_orders: 100

runge:
  degree: 9
  qs: [0.3, 0.5, 1.0]
  plot_points: 81
  tie_breaks: 100

# A pair is [groups, draws per group].
bands:
  k2:
    pivotings: 20
    second_seed_share: 0.3
    random: {as_written: [250, 50], conventions: [100, 30]}
    effective: {as_written: [1500, 12], conventions: [500, 4]}
  k3:
    pivotings: 20
    second_seed_share: 0.3
    random: {as_written: [100, 50], conventions: [50, 30]}
    effective: {as_written: [400, 3], conventions: [200, 2]}
  k4:
    pivotings: 100
    second_seed_share: 0.3
    random: {as_written: [80, 70], conventions: [30, 30]}
    effective: {as_written: [300, 6], conventions: [100, 2]}

selection:
  cases:
    - {model: exponential, degree: 5, nodes: 21}
    - {model: exponential, degree: 10, nodes: 21}
    - {model: exponential, degree: 15, nodes: 21}
    - {model: exponential, degree: 20, nodes: 21}
    - {model: piston, degree: 2, nodes: 3}
    - {model: piston, degree: 3, nodes: 4}
    - {model: piston, degree: 4, nodes: 5}
  dense_points: 20000
  arcsine_degrees: [[10, 20, 40, 80], [6, 12, 24]]
  cost_inputs: 8

extensions:
  cases:
    - {model: piston, degrees: [2, 3, 4]}
    - {model: runge, degrees: [4, 9, 14, 19]}
    - {model: borehole, degrees: [2, 3]}
    - {model: circuit, degrees: [2, 3, 4]}
    - {model: wing, degrees: [2, 3]}
  learning:
    - {model: piston, degree: 3, batch: 25}
    - {model: piston, degree: 4, batch: 130}
    - {model: runge, degree: 9, batch: 5}
  budgets: [1.0, 1.25, 1.5]
  repetitions: 5
  fresh_points: 16384
