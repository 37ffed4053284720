# Of 3,000 steps, x2 is beyond its limit at step 1002 alone.
version: 1
name: LongBreak
system:
  A: [[1, 1], [0, 1]]
  B: [0.5, 1]

constraints:
  state: {lower: [-10, -2], upper: [10, 2]}
  input: {lower: [-1], upper: [1]}

disturbance: {lower: [-0.02, -0.02], upper: [0.02, 0.02]}
cost: {Q: 1, R: 1}
horizon: 15
simulation: {initialState: [-5, 0], steps: 3000, events: [{step: 1001, trueDisturbance: {lower: [0,2.2], upper: [0.01,2.3]}}, {step: 1002, trueDisturbance: {lower: [-0.02,-0.02], upper: [0.02,0.02]}}]}
