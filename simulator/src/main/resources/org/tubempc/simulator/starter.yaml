# yaml-language-server: $schema=tubempc.schema.json
version: 1
name: My plant

# x+ = Ax + Bu + w. A matrix is a list of rows, a MATLAB matrix such as [1 1; 0 1],
# or {file: model.mat, variable: sys.A}, {file: A.npy} or {file: A.csv}.
system:
  A: [[1, 1], [0, 1]]
  B: [[0.5], [1]]
  states: [position, speed]
  inputs: [force]
  # continuous: true          # dx/dt = Ax + Bu, sampled with a zero-order hold
  # sampleTime: 0.1
  # inputDelay: 1             # steps until an input acts
  # offset: [0, -0.01]        # c in x+ = Ax + Bu + c + w, such as gravity
  # operatingPoint: {state: [2, 0], input: [0]}   # A and B act on x - state and u - input

# Each limit is a box, with null where there is no bound, or half-spaces {F, g}.
constraints:
  state: {lower: [-10, -2], upper: [10, 2]}
  input: {lower: [-1], upper: [1]}
  # inputRate: {lower: [-0.8], upper: [0.8]}
  # mixed: {F: [[0, 1, 1]], g: [2.5]}
  # soft: {state: {upper: [null, 1]}, weight: 1000}

# W: a box, {F, g}, {vertices}, {center, generators}, {center, shape}, {map, set} or {sum}.
disturbance: {lower: [-0.03, -0.03], upper: [0.03, 0.03]}

cost: {Q: 1, R: 1}            # and inputRate; each a matrix, its diagonal, or one number
horizon: auto                 # or a number of stages

tube:
  shape: rigid                # or growing, which reaches further and suits large plants
  # normals: {tolerance: 0.01}   # a rigid tube within 1 % of the smallest possible
  # gain: [[-0.43, -1.03]]    # K in u = Kx; auto admits the largest W; the default is LQR

# Follow a reference for y = Cx, which an event such as {step: 10, reference: [4]} sets.
# tracking: {C: [[1, 0]], weight: 100, offsetFree: true}

# Feed forward a load d, which an event such as {step: 5, measured: [0.1]} sets.
# measuredDisturbance: {E: [[0.5], [1]], range: {lower: [-0.1], upper: [0.1]}}

# Measure only y = Cx + v.
# measurement: {C: [[1, 0]], noise: {lower: [-0.02], upper: [0.02]}}

simulation:
  initialState: [-6, 0]
  steps: 60
  runs: 100
  sampling: uniform           # or vertex, or worst-case
  events:
    - {step: 25, disturbance: {lower: [-0.05, -0.05], upper: [0.05, 0.05]}}
