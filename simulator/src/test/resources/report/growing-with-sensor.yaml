# The plan comes nearer to the limit of 2 than the estimation error of the long run would allow.
version: 1
name: Double integrator with a noisy position sensor
system:
  A:
    - [1, 1]
    - [0, 1]
  B:
    - [0.5]
    - [1]
constraints:
  state:
    lower: [-10, -2]
    upper: [10, 2]
  input:
    lower: [-1]
    upper: [1]
disturbance:
  lower: [-0.03, -0.03]
  upper: [0.03, 0.03]
cost: {Q: 1, R: 1}
horizon: 15
tube: {shape: growing}
measurement:
  C:
    - [1, 0]
  noise:
    lower: [-0.05]
    upper: [0.05]
simulation:
  initialState: [-6, 0]
  steps: 60
