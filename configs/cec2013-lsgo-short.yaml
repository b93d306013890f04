# CEC 2013 LSGO to its first checkpoint: MWOA and WOA against three large-scale methods.
# Cost: 720 runs and 86 million evaluations, about one core-hour with the extra `fast`.
# It needs the suite's data: make cec2013-lsgo-data in a clone.
name: cec2013-lsgo-short
seed: 2013
runs: 8
population: 30
evaluations: 120000
control: LLSO
algorithms:
  - {name: mwoa, label: MWOA printed, reading: printed}
  - {name: mwoa, label: MWOA inferred, reading: inferred}
  # As in sun2018's own study, one partner per whale.
  - {name: woa, partner: whale}
  # The authors' populations for 1000 dimensions. F13 and F14 have 905, so phi is stated.
  - {name: cso, population: 500, phi: 0.1}
  - {name: llso, population: 500}
  - sep_cma_es
functions:
  - cec2013_lsgo
