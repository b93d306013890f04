# LWOA as ling2017 prints it, beside WOA.
# Protocol and seed are those of lwoa.yaml, which runs the inferred reading.
name: lwoa-printed
paper: ling2017
seed: 2017
runs: 30
population: 20
iterations: 1000
dimensions: [50]
control: LWOA
algorithms:
  - woa
  - {name: lwoa, reading: printed}
functions:
  - ling2017
