# The only plans from this start have numbers so large that rounding would break the limit on x2.
# Right: no step that says so is followed by a broken limit. Without a sound plan, `control` says `recovering`.
system:
  A: [[1.7, 0.4], [0.7, 1.9]]
  B: [[-1.3], [0.5]]
constraints:
  state: {lower: [null, -6], upper: [7, 6]}
  input: {lower: [-6], upper: [null]}
disturbance: {lower: [-0.008, -0.006], upper: [0.008, 0.006]}
cost: {Q: 1, R: 0.1}
horizon: 24
tube: {anchor: propagated}
simulation: {initialState: [-1.9, -1.1], steps: 20}
