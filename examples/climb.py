# climb.py
def climb(f, lower, upper, budget, rng, step=0.05):
    x = rng.uniform(lower, upper)
    y = f(x)
    for _ in range(budget - 1):
        trial = (x + step * (upper - lower) * rng.normal(size=len(x))).clip(lower, upper)
        if (value := f(trial)) < y:
            x, y = trial, value
    return y
