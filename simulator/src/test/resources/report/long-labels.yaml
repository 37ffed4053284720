# Two titles that differ only near their ends.
version: 1
name: LongLabels
system:
  A: [[1, 1], [0, 1]]
  B: [0.5, 1]
  states: [temperature of zone 1 (°C), temperature of zone 2 (°C)]
  inputs: [heater power zone 1 (kW)]
constraints:
  state: {lower: [-10, -2], upper: [10, 2]}
  input: {lower: [-1], upper: [1]}

disturbance: {lower: [-0.02, -0.02], upper: [0.02, 0.02]}
cost: {Q: 1, R: 1}
horizon: 15
simulation: {initialState: [-5, 0], steps: 30}
