# MWOA as sun2018 prints it, beside WOA, at 100 dimensions.
# Protocol and seed are those of lsgo.yaml, which runs the inferred reading.
name: lsgo-printed
paper: sun2018
seed: 2018
runs: 20
population: 30
iterations: 1000
dimensions: [100]
control: MWOA
algorithms:
  - {name: woa, partner: whale}
  - {name: mwoa, reading: printed}
functions:
  - sun2018
