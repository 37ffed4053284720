# W is a point, and the input rests on its limit of zero while the state falls.
system:
  A:
  - [0.9]
  B:
  - [0.1]
constraints:
  input:
    lower: [0]
    upper: [1]
disturbance:
  lower: [0.0]
  upper: [0.0]
cost: {Q: 1, R: 0.1, inputRate: 0.1}
horizon: auto
tracking:
  C:
  - [1]
  weight: 100
simulation:
  initialState: [5]
  steps: 100
  events:
  - step: 0
    reference: [0.5]
