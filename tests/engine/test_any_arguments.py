"""Whatever a user's class passes to `search`, `rng` or `whale_move`, both paths answer alike."""

import warnings

import numpy as np
import pytest

from whalebench import Algorithm, get_problem, whale_move
from whalebench.engine import Budget, run_batch
from whalebench.kernels.backend import compiled

RUNS, AGENTS, D = 5, 4, 3
PROBLEMS = [
    ("sphere", {}),
    ("sphere", {"bounds": [[0, 1], [-3, 0], [-1, 5]]}),
    ("sphere", {"bounds": [[0, 1], [0, 2], [0, 3]]}),
    ("quartic_noise", {}),
    ("spring", {}),
]
ODD_VALUES = [0.0, -0.0, np.nan, np.inf, -np.inf, 5e-324, 1e308]


def pick(chance, *options):
    return options[chance.integers(len(options))]


def read_only(x):
    x.flags.writeable = False
    return x


def unaligned(x):
    copy = np.zeros(x.nbytes + 1, np.uint8)[1:].view(x.dtype).reshape(x.shape)
    copy[...] = x
    return copy


def disguised(chance, x, types):
    """Return much the same numbers, in any type, layout or container."""
    x = x.astype(pick(chance, x.dtype, x.dtype, x.dtype, pick(chance, *types)))
    return pick(
        chance,
        *[np.copy] * 6,
        np.asfortranarray,
        lambda x: np.repeat(x, 2, axis=-1)[..., ::2],
        lambda x: x[::-1].copy()[::-1],
        lambda x: np.broadcast_to(x[:1], x.shape),
        np.ma.masked_array,
        np.ndarray.tolist,
        read_only,
        lambda x: x if x.dtype.hasobject else unaligned(x),
    )(x)


def points(chance, *shape):
    if chance.random() < 0.1:
        shape = chance.integers(0, 6, chance.integers(1, 5))
    x = chance.normal(0, pick(chance, 0.5, 200), shape)
    x = np.where(chance.random(shape) < pick(chance, 0, 0.3), chance.choice(ODD_VALUES, shape), x)
    types = np.float32, np.float16, np.longdouble, ">f8", int, bool, complex, object
    return disguised(chance, x, types)


def rows(chance):
    low, high = pick(chance, *[(0, RUNS)] * 6, (-2, RUNS), (0, RUNS + 1), (0, 10**6))
    run = chance.integers(low, high, pick(chance, 0, 1, 2, 7, 7, 7, (2, 2)))
    run = np.sort(run) if chance.random() < 0.5 else run
    return disguised(chance, run, (np.int32, np.uint8, np.uint64, ">i8", float, bool))


def draw(chance, rng):
    sizes = 0, 1, 3, 3, 600, 1500, np.int32(2), True, -1, 2.0, (2, 3), None
    shape = [pick(chance, *sizes[:6]), pick(chance, *sizes)][: chance.integers(3)]
    shape = [min(shape[0], 3), *shape[1:]] if len(shape) > 1 else shape
    method = pick(chance, "uniform", "normal", "signs", "levy", "integers", "coins")
    first = {"integers": (1, 7, 0, 2.5, np.array([2, 3, 4])), "coins": (0.3, 0, 1, np.float32(0.5))}
    return getattr(rng, method)(*[pick(chance, *first[method])] if method in first else (), *shape)


def call(chance, search, arrays):
    """Make one call, and leave in `arrays` what it may have altered in place."""
    match chance.integers(9):
        case 0 | 1:
            arrays.append(points(chance, RUNS, pick(chance, 0, 1, AGENTS, 9), D))
            return search.evaluate(arrays[0])
        case 2 | 3:
            run = rows(chance)
            arrays += points(chance, len(run), D), run
            return search.evaluate_rows(*arrays)
        case 4:
            arrays.append(points(chance, *pick(chance, (D,), (0, D), (RUNS, AGENTS, D), (2, 1))))
            return pick(chance, search.clip, search.to_box)(arrays[0])
        case 5:
            return draw(chance, pick(chance, search.rng, search.rng.for_rows(rows(chance))))
        case 6 | 7:
            arrays.append(points(chance, RUNS, AGENTS, D))
            return whale_move(search, arrays[0], pick(chance, "whale", "coordinate", "wale"))
    count = pick(chance, None, 0, 2, -1, 1.5)
    return search.can_evaluate(rows(chance)), search.random_points(count).tobytes()


def bits(value):
    """The sign and payload of a NaN are the processor's own business."""
    if not isinstance(value, np.ndarray):
        return repr(value)
    return type(value), value.dtype, value.shape, repr(np.asarray(value).tolist())


def transcript(seed, on):
    chance, lines = np.random.default_rng(seed), []

    class Careless(Algorithm):
        def start(self, search):
            if seed % 4 == 0:
                self.step(search)
            super().start(search)

        def step(self, search):
            arrays = []
            try:
                answer = call(chance, search, arrays)
            except Exception as error:
                answer = error
            lines.append(list(map(bits, [answer, *arrays, search.best_x, search.best_y])))

    name, settings = pick(chance, *PROBLEMS)
    budget = Budget(30, pick(chance, None, None, 45))
    with compiled(on), warnings.catch_warnings(action="ignore"):
        problem = get_problem(name, D, **settings)
        outcome = run_batch(Careless(), problem, range(RUNS), AGENTS, budget, watch=at_most(30))
    return [*lines, bits(outcome.best_y), bits(outcome.evaluations)]


def at_most(iterations):
    left = iter(range(iterations, -1, -1))
    return lambda *_: not next(left)


def test_both_paths_give_the_same_bits_or_the_same_error():
    pytest.importorskip("numba")
    lines = []
    for seed in range(120):
        plain, looped = transcript(seed, False), transcript(seed, True)
        for place, (one, other) in enumerate(zip(plain, looped, strict=True)):
            assert one == other, f"seed {seed}, call {place}"
        lines += plain
    refused = sum("Error(" in str(line[0]) for line in lines)
    assert 0.2 < refused / len(lines) < 0.7


class TwoGroups(Algorithm):
    """It joins two groups of rows in one call, so that their runs do not ascend."""

    shuffle: bool = True

    def step(self, search):
        lucky = search.rng.uniform(search.agents) < 0.5
        run, agent = np.concatenate([lucky.nonzero(), (~lucky).nonzero()], axis=1)
        if not self.shuffle:
            order = run.argsort(kind="stable")
            run, agent = run[order], agent[order]
        trial = search.best_x[run] + 90 * search.rng.for_rows(run).normal(search.dimension)
        self.y[run, agent] = search.evaluate_rows(trial, run)
        self.x[run, agent] = trial
        seen.append((self.x.copy(), self.y.copy()))


seen = []


@pytest.mark.parametrize("budget", [Budget(5), Budget(evaluations=22)])
@pytest.mark.parametrize("name", ["sphere", "quartic_noise"])
def test_rows_in_any_order_give_what_each_run_gives_alone(name, budget):
    def populations(seeds, shuffle):
        seen.clear()
        outcome = run_batch(TwoGroups(shuffle=shuffle), get_problem(name, D), seeds, AGENTS, budget)
        return [*seen[-1], outcome.best_y]

    together = populations([1, 2, 3], shuffle=True)
    np.testing.assert_equal(together, populations([1, 2, 3], shuffle=False))
    np.testing.assert_equal([each[1:2] for each in together], populations([2], shuffle=True))


def test_no_points_and_single_precision_are_taken():
    class Frugal(Algorithm):
        def step(self, search):
            assert search.evaluate(search.random_points(0)).shape == (RUNS, 0)
            self.x = whale_move(search, self.x.astype(np.float32))
            self.y = search.evaluate(self.x)

    outcome = run_batch(Frugal(), get_problem("sphere", D), range(RUNS), AGENTS, Budget(20))
    assert outcome.evaluations.tolist() == [21 * AGENTS] * RUNS
