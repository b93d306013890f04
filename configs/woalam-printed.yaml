# WOALam as zhang2019 prints it, beside WOA, at 50 dimensions.
# Protocol and seed are those of woalam.yaml, which runs the inferred reading.
name: woalam-printed
paper: zhang2019
seed: 2019
runs: 30
population: 30
iterations: 500
dimensions: [50]
control: WOALam
algorithms:
  - woa
  - {name: woalam, reading: printed}
functions:
  - zhang2019
