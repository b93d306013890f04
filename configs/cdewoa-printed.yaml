# CDEWOA as qu2020 prints it, beside WOA.
# Protocol and seed are those of cdewoa.yaml, which runs the inferred reading.
name: cdewoa-printed
paper: qu2020
seed: 2020
runs: 50
population: 30
iterations: 500
dimensions: [30]
control: CDEWOA
algorithms:
  - woa
  - {name: cdewoa, reading: printed}
functions:
  - qu2020
