# A rigid tube with a searched gain, away from the origin, whose model changes.
system:
  A: [[0.9, 0.2], [0, 0.8]]
  B: [0.1, 0.5]
  offset: [0.01, 0]
  operatingPoint: {state: [10, 2], input: [3]}
constraints:
  state: {lower: [5, 0], upper: [15, 4]}
  input: {lower: [2], upper: [4]}
disturbance: {lower: [-0.05, -0.05], upper: [0.05, 0.05]}
cost: {Q: 1, R: 1}
horizon: auto
tube: {gain: auto}
simulation:
  initialState: [13, 2]
  steps: 30
  events:
    - {step: 15, system: {A: [[0.88, 0.2], [0, 0.82]], B: [0.1, 0.45]}}
