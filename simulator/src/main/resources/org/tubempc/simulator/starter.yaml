# yaml-language-server: $schema=tubempc.schema.json
version: 1
name: My plant

# x+ = Ax + Bu + w. A matrix is a list of rows, a MATLAB matrix such as [1 1; 0 1],
# or {file: model.mat, variable: A}, or {file: A.csv}.
system:
  A: [[1, 1], [0, 1]]
  B: [[0.5], [1]]
  states: [position, speed]
  inputs: [force]
  # continuous: true          # dx/dt = Ax + Bu, sampled with a zero-order hold
  # sampleTime: 0.1
  # offset: [0, -0.01]        # c in x+ = Ax + Bu + c + w, such as gravity
  # operatingPoint: {state: [2, 0], input: [0]}   # A and B act on x - state and u - input

# Each limit is a box, with null where there is no bound, or half-spaces {F, g}.
constraints:
  state: {lower: [-10, -2], upper: [10, 2]}
  input: {lower: [-1], upper: [1]}
  # inputRate: {lower: [-0.8], upper: [0.8]}
  # mixed: {F: [[0, 1, 1]], g: [2.5]}

# W: a box, {F, g}, {vertices}, {center, generators}, {center, shape}, {map, set} or {sum}.
disturbance: {lower: [-0.03, -0.03], upper: [0.03, 0.03]}

cost: {Q: 1, R: 1}            # a matrix, its diagonal, or a multiple of the identity
horizon: auto                 # or a number of stages

tube:
  normals: {tolerance: 0.01}  # within 1 % of the smallest possible tube
  # gain: [[-0.43, -1.03]]    # K in u = Kx; auto admits the largest W; the default is LQR

# Follow a reference for y = Cx, which an event such as {step: 10, reference: [4]} sets.
# tracking: {C: [[1, 0]], weight: 100}

# Measure only y = Cx + v.
# measurement: {C: [[1, 0]], noise: {lower: [-0.02], upper: [0.02]}}

simulation:
  initialState: [-6, 0]
  steps: 60
  runs: 100
  sampling: uniform           # or vertex, or worst-case
  events:
    - {step: 25, disturbance: {lower: [-0.05, -0.05], upper: [0.05, 0.05]}}
