"""A trace as few loops as possible, each making one pass over its arrays."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import groupby
from typing import Any

import numpy as np

from whalebench.kernels.translation import machine_code
from whalebench.kernels.translation.instructions import square_root
from whalebench.kernels.translation.machine_code import Kind
from whalebench.kernels.translation.tracing import Step, Trace, is_mask

_SCALAR_FORMS: dict[object, str] = {
    np.add: "{} + {}",
    np.subtract: "{} - {}",
    np.multiply: "{} * {}",
    np.divide: "{} / {}",
    np.negative: "-{}",
    np.absolute: "abs({})",
    np.square: "{0} * {0}",
    np.sqrt: "square_root({})",
    np.rint: "np.rint({})",
    np.floor: "np.floor({})",
    np.copysign: "np.copysign({}, {})",
    np.sign: "1.0 if {0} > 0 else -1.0 if {0} < 0 else 0.0 if {0} == 0 else {0}",
    np.minimum: "{0} if ({0} < {1}) | ({0} != {0}) else {1}",
    np.maximum: "{0} if ({0} > {1}) | ({0} != {0}) else {1}",
    np.clip: "{1} if {0} < {1} else {2} if {0} > {2} else {0}",
    np.where: "{1} if {0} else {2}",
    np.less: "{} < {}",
    np.less_equal: "{} <= {}",
    np.greater: "{} > {}",
    np.greater_equal: "{} >= {}",
    np.equal: "{} == {}",
    np.not_equal: "{} != {}",
    np.isnan: "{0} != {0}",
    np.bitwise_and: "{} & {}",
    np.bitwise_or: "{} | {}",
    np.invert: "not {}",
}
"""Operations that IEEE 754 defines to the bit. Others, such as exp and tan, stay NumPy's."""

_AXES = 3


def is_fusible(step: Step) -> bool:
    return step.operation in _SCALAR_FORMS


def parts(trace: Trace) -> Iterator[Trace | Step]:
    """Each stretch of steps that one loop can do, and the steps between them."""
    end = 0
    for fusible, group in groupby(trace.steps, is_fusible):
        steps = tuple(group)
        end += len(steps)
        if not fusible or len(steps) == 1:
            yield from steps
            continue
        made, later = [step.outputs[0] for step in steps], trace.needed_after(end - 1)
        read = dict.fromkeys(name for step in steps for name in step.inputs)
        inputs = tuple(name for name in read if name.isidentifier() and name not in made)
        yield Trace(inputs, steps, tuple(name for name in made if name in later))


def fused(trace: Trace, arguments: Sequence[Any]) -> Callable[..., Any] | None:
    """One loop for arguments with these shapes and strides, or None if there can be none."""
    shape = np.broadcast(*arguments).shape
    arrays = [np.broadcast_to(a, shape) for a in arguments if isinstance(a, np.ndarray)]
    if not all(a.flags.aligned for a in arrays):
        return None
    lengths, strides = _three_axes(shape, [[s // a.itemsize for s in a.strides] for a in arrays])
    if len(lengths) > _AXES or any(stride[-1] not in (0, 1) for stride in strides):
        return None
    varies = iter(stride[-1] == 1 for stride in strides)
    loop = _loop(
        trace, tuple(next(varies) if isinstance(a, np.ndarray) else None for a in arguments)
    )
    if loop is None:
        return None
    layout = np.array([*lengths, *(s for stride in strides for s in stride[:-1])], dtype=np.int64)
    types = [np.bool_ if is_mask(name) else np.float64 for name in trace.results]

    def run(*arguments: Any) -> Any:
        results = [np.empty(shape, dtype) for dtype in types]
        loop(layout, *results, *arguments)
        return results[0] if len(results) == 1 else tuple(results)

    return run


def _three_axes(
    shape: tuple[int, ...], strides: list[list[int]]
) -> tuple[list[int], list[list[int]]]:
    """Join the axes that every array runs through evenly, since longer rows are faster."""
    axes: list[tuple[int, list[int]]] = []
    for length, steps in zip(shape, map(list, zip(*strides, strict=True)), strict=True):
        if axes and axes[-1][1] == [length * step for step in steps]:
            axes[-1] = axes[-1][0] * length, steps
        elif length > 1:
            axes.append((length, steps))
    if not math.prod(shape):
        axes = [(0, [1] * len(strides))]
    axes = [(1, [1] * len(strides))] * (_AXES - len(axes)) + axes
    return [length for length, _ in axes], [*map(list, zip(*(s for _, s in axes), strict=True))]


@lru_cache(maxsize=1024)
def _loop(trace: Trace, varies: tuple[bool | None, ...]) -> Callable[..., int] | None:
    """`varies` says whether each argument changes along a row, or is None for a number."""
    source = "\n".join(_source(trace, varies))

    def define() -> Any:
        namespace: dict[str, Any] = {"np": np, "inf": np.inf, "square_root": square_root}
        exec(source, namespace)
        return namespace["loop"]

    kinds = [Kind("int64", "pointer")]
    for name, kind in zip(
        trace.results + trace.parameters, (True,) * len(trace.results) + varies, strict=True
    ):
        element = "uint8" if is_mask(name) else "float64"
        kinds.append(Kind("float64", "number") if kind is None else Kind(element, "pointer"))
    return machine_code.load(source, tuple(kinds), define)


def _source(trace: Trace, varies: tuple[bool | None, ...]) -> Iterator[str]:
    inputs = dict(zip(trace.parameters, varies, strict=True))
    arrays = [name for name in inputs if inputs[name] is not None]
    names = [
        f"{n}_all" if n in arrays or n in trace.results else n for n in (*trace.results, *inputs)
    ]

    def read(name: str, offset: str) -> str:
        return f"{name} = {name}_all[{name}_row{offset}]{' != 0' if is_mask(name) else ''}"

    yield f"def loop(layout, {', '.join(names)}):"
    yield "    rows, length = layout[1], layout[2]"
    yield "    for i in range(layout[0]):"
    yield "        for j in range(rows):"
    yield "            row = (i * rows + j) * length"
    for n, name in enumerate(arrays):
        at = _AXES + 2 * n
        yield f"            {name}_row = i * layout[{at}] + j * layout[{at + 1}]"
    yield from (f"            {read(name, '')}" for name in arrays if not inputs[name])
    yield "            for k in range(length):"
    body = [read(name, " + k") for name in arrays if inputs[name]]
    body += [
        f"{s.outputs[0]} = {_SCALAR_FORMS[s.operation].format(*s.inputs)}" for s in trace.steps
    ]
    body += [f"{name}_all[row + k] = {name}" for name in trace.results]
    yield from (f"                {line}" for line in body)
