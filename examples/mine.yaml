# mine.yaml
algorithms: [woa, gwo, Greedy.m]
control: Greedy
functions: [sphere, rastrigin]
runs: 10
evaluations: 3000
