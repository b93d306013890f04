# greedy.yaml
runs: 10
iterations: 200
dimensions: [10]
control: GreedyWOA
algorithms:
  - woa
  - {name: "greedy_woa.py:GreedyWOA", label: Ablation, sweep: {kick_rate: [0, 1]}}
  - {name: "greedy_woa.py:GreedyWOA", scale: 0.6}
functions:
  - {name: sphere, shift: 0.1}
  - {name: rastrigin, shift: 0.1}
