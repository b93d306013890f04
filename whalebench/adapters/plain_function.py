"""What Python and MATLAB functions share: the keys of their entries, and the forms of bounds."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal, Self

from whalebench.adapters.binding import bind
from whalebench.adapters.recipe import Made, Recipe
from whalebench.adapters.signature import Binding, Role, Signature
from whalebench.engine.own_loop.contract import OwnLoop, Run
from whalebench.usercode.fingerprint import Fingerprint
from whalebench.usercode.packing import PackedCode


class PlainFunction(OwnLoop):
    binding: Binding
    bounds_as: Sequence[str]
    """The function may want its bounds in any of these forms. The likeliest comes first."""

    own_values: Mapping[str, Any]
    """These are the defaults of the function's arguments, as far as they are plain values."""

    odd_values: bool = False
    """A few functions want an array for one point, or in MATLAB a column of values for columns."""

    def defaults(self) -> Mapping[str, Any]:
        return {name: x for name, x in self.own_values.items() if name not in self.binding.named}

    def with_roles(self, roles: Mapping[str, str]) -> Self:
        """Return the function with roles, such as "population", for some of its `defaults`."""
        named = {**self.binding.named, **{name: Role(role) for name, role in roles.items()}}
        binding = replace(self.binding, named=named)
        identity = Fingerprint(self.identity, dict(roles)).digest
        return replace(self, identity=identity, binding=binding, **_takes(binding))

    def mended(self, dimension: int, evaluations: int) -> Sequence[str]:
        # A box of two variables fits any code, whichever way round it is.
        is_turned = "bounds" in self.binding.roles and any(self.first_form.values())
        faults = {
            "turned box": is_turned and dimension == 2,
            "lost defaults": self.binding.spares_defaults,
        }
        return [fault for fault, was_made in faults.items() if was_made]

    def forms(self, is_cube: bool) -> Sequence[Self]:
        possible = [form for form in self.bounds_as if is_cube or form != "numbers"]
        return [
            replace(self, bounds_as=[form], odd_values=odd)
            for odd in (False, True)
            for form in possible or self.bounds_as
        ]

    def sizes(self, run: Run) -> dict[str, Any]:
        """Return the run's value for each role that is a plain number."""
        if self.bounds_as[0] == "numbers" and not run.is_cube:
            raise ValueError(
                "bounds_as is numbers, but this function's variables differ in bounds."
            )
        return {
            "population": run.population,
            "iterations": run.iterations,
            "evaluations": run.evaluations,
            "dimension": run.dimension,
            "seed": run.seed,
        }


def plain_recipe(
    code: PackedCode,
    label: str,
    signature: Signature,
    hints: Mapping[str, Any],
    forms: Callable[[Binding], Sequence[str]],
    build: Callable[..., PlainFunction],
) -> Recipe:
    """Make a recipe. `forms` ranks the forms of bounds, and `build` makes the `PlainFunction`."""

    def make(given: Mapping[str, Any], _population: int) -> Made:
        constants = dict(given)
        arguments, form = constants.pop("arguments", None), constants.pop("bounds_as", "auto")
        binding = bind(signature, constants, arguments)
        algorithm = build(
            identity=Fingerprint(code.digest, code.signatures, dict(given)).digest,
            **_takes(binding),
            binding=binding,
            bounds_as=forms(binding) if form == "auto" else [form],
        )
        return Made(algorithm, given, frozenset(given))

    choices: Any = Literal["auto", *forms(Binding({}))]
    return Recipe(code.name, label, code, {**hints, "arguments": Any, "bounds_as": choices}, make)


def _takes(binding: Binding) -> dict[str, Any]:
    return {f"takes_{x}": x in binding.roles for x in ("iterations", "evaluations", "population")}
