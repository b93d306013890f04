# Ten constrained engineering designs: the five papers' algorithms, WOA, GWO, DE and L-SHADE.
name: designs
seed: 1
runs: 30
population: 30
evaluations: 15000
control: L-SHADE
algorithms: [woa, lwoa, mwoa, woalam, cdewoa, rewoa, gwo, de, lshade]
functions: designs
