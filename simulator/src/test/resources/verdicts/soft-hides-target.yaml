# The tank of the manual of JuliaControl/ModelPredictiveControl.jl. Its tube is wider than the way to its soft limit.
system:
  continuous: true
  sampleTime: 2
  A:
  - [-0.05555555555555555, 0.0]
  - [0.0, -0.125]
  B:
  - [0.10555555555555556, 0.10555555555555556]
  - [-0.0925, 0.0925]
  operatingPoint:
    state: [50, 30]
    input: [20, 20]
  states: [level, temp]
constraints:
  soft:
    state:
      lower: [48, null]
      upper: [null, null]
    weight: 100000.0
disturbance:
  map:
  - [0.19980529805269745]
  - [0.1636874205271604]
  set:
    lower: [-20]
    upper: [0]
cost: {Q: 1, R: 0, inputRate: 0.1}
horizon: 10
tracking:
  C:
  - [1.0, 0.0]
  - [0.0, 1.0]
  weight: 1000
  offsetFree: true
measurement:
  C:
  - [1.0, 0.0]
  - [0.0, 1.0]
  noise:
    lower: [0.0, 0.0]
    upper: [0.0, 0.0]
simulation:
  steps: 300
  trueDisturbance:
    lower: [0.0, 0.0]
    upper: [0.0, 0.0]
  events:
  - step: 50
    reference: [50, 35]
  - step: 100
    reference: [54, 30]
  - step: 150
    trueDisturbance:
      lower: [-3.996105961053949, -3.2737484105432078]
      upper: [-3.996105961053949, -3.2737484105432078]
