# The house has the resistances and capacities of marwasha/AdaptiveThermostat. A new limit finds the room too cold.
system:
  continuous: true
  sampleTime: 0.16666666666666666
  A:
  - [-9.637532406202718, 9.637532406202718, 0.0, 0.0]
  - [5.701514322203979, -91.52201292432548, 73.80727444496931, 12.013224157152194]
  - [0.0, 7.704516387506357, -7.704516387506357, 0.0]
  - [0.0, 0.33579132583847093, 0.0, -0.4045595494177195]
  B:
  - [0.0]
  - [0.0]
  - [1.124859392575928]
  - [0.0]
  states: [sensor, room, heater, wall]
  inputs: [heat]
measuredDisturbance:
  E:
  - [0.0]
  - [0.0]
  - [0.0]
  - [0.06876822357924851]
  range:
    lower: [0]
    upper: [15]
constraints:
  state:
    lower: [null, 17, null, null]
    upper: [null, 24, null, null]
  input:
    lower: [0]
    upper: [5.1]
disturbance:
  lower: [0.0, -0.01, 0.0, 0.0]
  upper: [0.0, 0.01, 0.0, 0.0]
cost:
  Q: [0, 1, 0, 0]
  R: 0.1
horizon: 30
tracking:
  C:
  - [0, 1, 0, 0]
  weight: 1000
  offsetFree: true
simulation:
  initialState: [20, 20, 20.4, 17.5]
  steps: 300
  events:
  - step: 0
    reference: [17.5]
  - step: 0
    measured: [5]
  - step: 150
    constraints:
      state:
        lower: [null, 20, null, null]
        upper: [null, 24, null, null]
