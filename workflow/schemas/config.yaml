$schema: "https://json-schema.org/draft/2020-12/schema"
type: object
additionalProperties: false
minProperties: 12
properties:
  output: {type: string, minLength: 1, description: The folder that gets results/ and figures/.}
  comparable: {type: boolean, description: Whether to compare with the published tables.}
  seed: {type: integer, minimum: 0, description: The master seed of every random stream.}
  second_seed: {type: integer, minimum: 0, description: The verdicts are checked under this one.}
  repetitions:
    description: Random designs per cell of our tables, and tie-breaks behind claims 1, 4 and 9.
    type: integer
    minimum: 1
  illustrations:
    type: object
    additionalProperties: false
    properties:
      stencil_degree: {type: integer, minimum: 1, maximum: 20}
      steps_degree: {type: integer, minimum: 1, maximum: 4}
      steps_ratio: {type: number, minimum: 1}
  exponential:
    type: object
    additionalProperties: false
    properties:
      max_degree: {type: integer, minimum: 2, maximum: 60}
      nodes: {type: integer, minimum: 9, maximum: 200, description: Must exceed both degrees.}
      ratios:
        description: The paper's n/l. The claims need 1 and at least one other.
        type: array
        items: {type: number, minimum: 1}
        contains: {const: 1}
        minItems: 2
        uniqueItems: true
      singular_max_degree: {type: integer, minimum: 8, description: For the count of singular draws.}
      singular_draws: {type: integer, minimum: 1}
  piston:
    type: object
    additionalProperties: false
    properties:
      degrees: {type: array, items: {enum: [2, 3, 4]}, contains: {const: 2}, uniqueItems: true}
      reference_nodes: {type: integer, minimum: 5, maximum: 7}
      wrap_tie_breaks: {type: integer, minimum: 2, description: For the figure of the 16-bit wrap.}
      corrected_orders: {type: integer, minimum: 1, description: Behind a corrected value's range.}
  runge:
    type: object
    additionalProperties: false
    properties:
      degree: {type: integer, minimum: 1, maximum: 40}
      qs:
        type: array
        items: {type: number, exclusiveMinimum: 0, maximum: 1}
        minItems: 2
        uniqueItems: true
      plot_points: {type: integer, minimum: 5, description: Per axis of the contour plots.}
      tie_breaks: {type: integer, minimum: 1}
  bands:
    description: Sample sizes behind the verdicts, per piston degree (docs/replication/verdicts.md).
    type: object
    propertyNames: {enum: [k2, k3, k4]}
    additionalProperties:
      type: object
      additionalProperties: false
      properties:
        pivotings:
          description: Tie-breaks that are computed. The others are their images under symmetries.
          type: integer
          minimum: 1
        second_seed_share:
          description: The share of the groups and pivotings that the second seed repeats.
          type: number
          exclusiveMinimum: 0
          maximum: 1
        random:
          type: object
          propertyNames: {enum: [as_written, conventions]}
          additionalProperties:
            type: array
            prefixItems: [{type: integer, minimum: 1, maximum: 40000}, {type: integer, minimum: 20}]
            minItems: 2
            maxItems: 2
        effective:
          type: object
          propertyNames: {enum: [as_written, conventions]}
          additionalProperties:
            {type: array, items: {type: integer, minimum: 1}, minItems: 2, maxItems: 2}
  selection:
    type: object
    additionalProperties: false
    properties:
      cases:
        description: Grids on which selection methods, ties and pruning rules are compared.
        type: array
        contains: {properties: {model: {const: exponential}}}
        items:
          type: object
          additionalProperties: false
          required: [model, degree, nodes]
          properties:
            model: {enum: [exponential, piston]}
            degree: {type: integer, minimum: 1}
            nodes: {type: integer, minimum: 2}
      dense_points:
        description: The methods that hold the whole matrix run on grids up to this size.
        type: integer
        minimum: 441
      cost_inputs:
        description: Operations are counted for two inputs, and up to this many.
        type: integer
        minimum: 3
        maximum: 10
      arcsine_degrees:
        description: Rising degrees for one input, then for two.
        type: array
        minItems: 1
        maxItems: 2
        items: {type: array, items: {type: integer, minimum: 1}, minItems: 2}
  extensions:
    type: object
    additionalProperties: false
    properties:
      cases:
        type: array
        minItems: 1
        items:
          type: object
          additionalProperties: false
          required: [model, degrees]
          properties:
            model: {enum: [piston, runge, borehole, circuit, wing]}
            degrees: {type: array, items: {type: integer, minimum: 2}, minItems: 1}
      learning:
        description: Cases for plan and learn. The degree sets the runs, and a batch has `batch` of them.
        type: array
        minItems: 1
        items:
          type: object
          additionalProperties: false
          required: [model, degree, batch]
          properties:
            model: {enum: [piston, runge, borehole, circuit, wing]}
            degree: {type: integer, minimum: 2}
            batch: {type: integer, minimum: 1}
      budgets:
        description: Runs per term of the basis.
        type: array
        items: {type: number, minimum: 1, maximum: 1.5}
        contains: {const: 1}
        uniqueItems: true
      repetitions: {type: integer, minimum: 1, description: Of each rival design.}
      fresh_points: {type: integer, minimum: 16, description: On which errors are measured.}
