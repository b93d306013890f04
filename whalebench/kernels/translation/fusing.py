"""Fusing a trace into as few loops as possible, each making one pass over its arrays."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import count, groupby
from typing import Any, Literal, NamedTuple

import numpy as np

from whalebench.arrays import Floats, Ints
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
"""IEEE 754 defines these operations to the bit. Others, such as exp and tan, stay NumPy's."""

_AXES = 3
_LOOP = """
def loop({}):
    rows, length = layout[1], layout[2]
    for i in range(layout[0]):
        for j in range(rows):
            {}
            for k in range(length):
                {}
"""

Access = Literal["number", "per row", "per coordinate", "picked"]  # how a loop reads an argument


class Picked(NamedTuple):
    rows: Floats  # contiguous, of shape (rows, D)
    place: Ints

    def copied(self) -> Floats:
        return self.rows.take(self.place, axis=0)

    def operands(self) -> tuple[Floats, Ints]:
        """Return the first row and each row's place, which broadcast to the shape of the copy."""
        return self.rows[0], self.place[..., None]


def _is_fusible(step: Step) -> bool:
    return step.operation in _SCALAR_FORMS


def parts(trace: Trace) -> Iterator[Trace | Step]:
    """Yield each stretch of steps that one loop can do, and the steps between the stretches."""
    end = 0
    for fusible, group in groupby(trace.steps, _is_fusible):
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
    """Return one loop for arguments with these shapes and strides, or None if there can be none."""
    arrays = [each for each in _operands(arguments) if isinstance(each, np.ndarray)]
    passes_on = {*trace.results} & {*trace.parameters}
    if passes_on or not arrays or not all(map(_is_fusible, trace.steps)):
        return None
    arrays = list(np.broadcast_arrays(*arrays))
    shape = arrays[0].shape
    lengths, strides = _three_axes(shape, [[s // a.itemsize for s in a.strides] for a in arrays])
    is_even = all(stride[-1] in (0, 1) for stride in strides) and len(lengths) == _AXES
    if not (is_even and all(a.flags.aligned for a in arrays)):
        return None
    if not (loop := _loop(trace, tuple(_accesses(arguments, iter(strides))))):
        return None
    layout = np.array([*lengths, *(s for stride in strides for s in stride[:-1])], dtype=np.int64)
    types = [np.dtype(bool if is_mask(name) else float) for name in trace.results]
    picks = any(isinstance(each, Picked) for each in arguments)

    def run_for_one(*arguments: Any) -> Any:
        loop(layout, result := np.empty(shape, types[0]), *arguments)
        return result

    def run_for_several(*arguments: Any) -> Any:
        loop(layout, *(results := tuple([np.empty(shape, each) for each in types])), *arguments)
        return results

    run = run_for_one if len(types) == 1 else run_for_several
    return (lambda *arguments: run(*_operands(arguments))) if picks else run


def _operands(arguments: Sequence[Any]) -> list[Any]:
    return [part for a in arguments for part in (a.operands() if type(a) is Picked else (a,))]


def _accesses(arguments: Sequence[Any], strides: Iterator[list[int]]) -> Iterator[Access]:
    for argument in arguments:
        if isinstance(argument, Picked):
            next(strides), next(strides)
            yield "picked"
        elif isinstance(argument, np.ndarray):
            yield "per coordinate" if next(strides)[-1] else "per row"
        else:
            yield "number"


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
def _loop(trace: Trace, accesses: tuple[Access, ...]) -> Callable[..., int] | None:
    kinds = {"layout": Kind("int64", "pointer")}
    kinds |= {f"{name}_all": _pointer(name) for name in trace.results}
    per_row, slots = ["row = (i * rows + j) * length"], count(_AXES, 2)
    per_coordinate: list[str] = []

    def row_start() -> str:
        slot = next(slots)
        return f"i * layout[{slot}] + j * layout[{slot + 1}]"

    for name, access in zip(trace.parameters, accesses, strict=True):
        if access == "number":
            kinds[name] = Kind("float64", "number")
            continue
        kinds[f"{name}_all"] = _pointer(name)
        per_row.append(f"{name}_row = {row_start()}")
        if access == "picked":
            kinds[f"{name}_place"] = Kind("int64", "pointer")
            per_row.append(f"{name}_row += {name}_place[{row_start()}] * length")
        lines, k = (per_row, "") if access == "per row" else (per_coordinate, " + k")
        lines.append(f"{name} = {name}_all[{name}_row{k}]{' != 0' if is_mask(name) else ''}")
    for step in trace.steps:
        per_coordinate.append(
            f"{step.outputs[0]} = {_SCALAR_FORMS[step.operation].format(*step.inputs)}"
        )
    per_coordinate += [f"{name}_all[row + k] = {name}" for name in trace.results]
    source = _LOOP.format(", ".join(kinds), "; ".join(per_row), "; ".join(per_coordinate))
    return machine_code.load(source, tuple(kinds.values()), partial(_define, source))


def _pointer(name: str) -> Kind:
    return Kind("uint8" if is_mask(name) else "float64", "pointer")


def _define(source: str) -> Any:
    namespace: dict[str, Any] = {"np": np, "inf": np.inf, "nan": np.nan, "square_root": square_root}
    exec(source, namespace)
    return namespace["loop"]
