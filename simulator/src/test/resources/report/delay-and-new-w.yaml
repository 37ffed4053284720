# W grows while inputs are on their way, so the plans of steps 17 to 19 no longer say where the state will be.
version: 1
name: DelayJump
system:
  A: [[1, 1], [0, 1]]
  B: [0.5, 1]
  inputDelay: 3
constraints:
  state: {lower: [-10, -2], upper: [10, 2]}
  input: {lower: [-1], upper: [1]}

disturbance: {lower: [-0.02, -0.02], upper: [0.02, 0.02]}
cost: {Q: 1, R: 1}
horizon: 15
simulation: {initialState: [-3, 0], steps: 40, sampling: worst-case, events: [{step: 20, disturbance: {lower: [-0.1,-0.1], upper: [0.1,0.1]}}]}
