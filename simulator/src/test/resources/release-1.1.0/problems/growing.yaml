# A growing tube with a searched gain and an automatic horizon.
system: {A: [[1, 1], [0, 1]], B: [0.5, 1]}
constraints:
  state: {lower: [-10, -2], upper: [10, 2]}
  input: {lower: [-1], upper: [1]}
disturbance: {lower: [-0.05, -0.05], upper: [0.05, 0.05]}
cost: {Q: 1, R: 1}
horizon: auto
tube: {shape: growing, gain: auto}
simulation:
  initialState: [-8, 0]
  steps: 30
  events:
    - {step: 10, disturbance: {lower: [-0.08, -0.08], upper: [0.08, 0.08]}}
