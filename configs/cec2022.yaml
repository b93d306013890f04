# CEC 2022 at its official protocol: two whale algorithms and four rivals.
# Cost: 4,320 runs and 2.6 billion evaluations, an estimated 2 to 3 core-hours with `fast`.
# It needs the CEC data: pip install ".[cec]" in a clone.
name: cec2022
seed: 2022
runs: 30
population: 30
tolerance: 1e-8
control: L-SHADE
algorithms:
  - woa
  - rewoa
  - hho
  - sca
  # As in the example program that comes with the suite.
  - {name: lshade, memory: 6, archive_rate: 2.6}
  - cma_es
functions:
  # Departure: a run goes on once its error is below 1e-8. That changes no error in the tables.
  - {name: cec2022, dimensions: 10, evaluations: 200000}
  - {name: cec2022, dimensions: 20, evaluations: 1000000}
