# REWOA as jin2021 prints it, beside WOA.
# Protocol and seed are those of rewoa.yaml, which runs the inferred reading.
name: rewoa-printed
paper: jin2021
seed: 2021
runs: 30
population: 30
iterations: 500
dimensions: [30]
control: REWOA
algorithms:
  - woa
  - {name: rewoa, reading: printed}
functions:
  - jin2021
