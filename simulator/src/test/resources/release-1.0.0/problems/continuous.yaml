# A continuous plant, every kind of limit, a given gain, and the solver's keys.
version: 1
name: Damped mass
system:
  A: [0 1; 0 -0.2]
  B: [0, 1]
  continuous: true
  sampleTime: 0.5
  states: [position, speed]
  inputs: [force]
constraints:
  state: {lower: [-10, null], upper: [10, 2]}
  input: {F: [[1], [-1]], g: [1, 1]}
  inputRate: {lower: -0.8, upper: 0.8}
  mixed: {F: [[0, 1, 1]], g: [2.2]}
disturbance: {center: [0, 0], shape: [[1e-4, 0], [0, 4e-4]]}
cost: {Q: [2, 1], R: [[0.5]]}
horizon: 16
tube:
  gain: [-0.8, -1.2]
  anchor: propagated
  normals: {tolerance: 0.05, maxRows: 200}
solver: {qp: active-set, iterationBudget: 10000}
simulation:
  initialState: [-5, 0]
  initialInput: [-0.1]
  trueDisturbance: {center: [0, 0], generators: [[0.004, 0], [0.002, 0.008]]}
  steps: 30
  runs: 3
  seed: 7
  sampling: vertex
  events:
    - {step: 12, constraints: {input: {lower: -0.9, upper: 0.9}}}
    - {step: 20, disturbance: {vertices: [[0.01, 0.01], [-0.01, 0.01], [0, -0.02]]}}
