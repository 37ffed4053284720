# Setpoints, a noisy position sensor and a rate limit together. All numbers are ours.
# The second reference lies outside the limits, and W grows near the end.
version: 1
name: Positioning stage
system:
  A: [[1, 1], [0, 1]]
  B: [0.5, 1]
  states: [position, speed]
  inputs: [force]
constraints:
  state: {lower: [-10, -2], upper: [10, 2]}
  input: {lower: [-1], upper: [1]}
  inputRate: {lower: [-0.7], upper: [0.7]}
disturbance: {lower: [-0.02, -0.02], upper: [0.02, 0.02]}
cost: {Q: 1, R: 1}
horizon: 15
tracking: {C: [1, 0], weight: 100}
measurement:
  C: [1, 0]
  noise: {lower: [-0.03], upper: [0.03]}
  initialError: {lower: [-0.05, -0.02], upper: [0.05, 0.02]}
simulation:
  initialState: [-6, 0]
  steps: 100
  runs: 100
  events:
    - {step: 0, reference: [4]}
    - {step: 25, reference: [-15]}
    - {step: 60, reference: [0]}
    - {step: 80, disturbance: {lower: [-0.03, -0.03], upper: [0.03, 0.03]}}
