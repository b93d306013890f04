"""Refusing a signature that is unclear, with a line of `arguments` for the user to check."""

from collections.abc import Mapping, Sequence
from typing import Any

from whalebench.adapters.roles import (
    USUAL_ORDERS,
    counts_something,
    role_named,
    role_of_required,
    role_suggested,
)
from whalebench.adapters.signature import UNKNOWN, Role, Signature, roles_in, spelled
from whalebench.errors import SettingError


def refusal(
    signature: Signature, given: Mapping[str, Any], known: Mapping[str, str], doubt: str
) -> SettingError:
    names = [x for x in signature.names if x not in given or any(roles_in(given[x]))]
    if "objective" not in known.values() and not signature.takes_more and {*names} <= {*known}:
        return SettingError(
            "name",
            f"{signature} has no argument that can be the objective. Name the function that takes "
            "one, or add an argument and call it in place of the built-in problem.",
        )
    roles = _guess(names, known, signature)
    values = [
        _with_fields(role, signature.fields.get(x)) for x, role in zip(names, roles, strict=False)
    ]
    guess: Any = [*values, *roles[len(names) :]]
    if any(name in signature.optional for name in names):
        # A list would have to give the arguments that have defaults too.
        is_complete = "objective" in known.values() and {"bounds", "upper"} & {*known.values()}
        guess = {
            name: value
            for name, value in zip(names, values, strict=True)
            if value != Role(known.get(name, "")) and name not in signature.optional
        } or {name: Role(UNKNOWN) for name in names if name not in known and not is_complete}
    advice = "Check this line, and add it to the entry"
    if UNKNOWN in roles_in(guess):
        advice = (
            f"For each {UNKNOWN} put a value, null for none, or a role: "
            f"{', '.join(signature.roles)}. Then add this line to the entry"
        )
    reason = f"{signature} is unclear: {doubt}. {advice}: arguments: {spelled(guess)}"
    return SettingError("arguments", reason)


def _with_fields(role: Role, fields: Sequence[str] | None) -> Role | dict[str, Role]:
    if role.name != UNKNOWN or not fields:
        return role
    # Among a struct's many fields, a single letter is likelier to be a parameter.
    named = {x: (x[1:] and role_named(x)) or role_of_required(x) for x in fields}
    return {name: Role(role or UNKNOWN) for name, role in named.items()}


def _guess(names: Sequence[str], known: Mapping[str, str], signature: Signature) -> list[Role]:
    """Guess a role only where the name or the nearest usual order speaks for it."""
    places = [known.get(name) for name in names]

    def matches(order: Sequence[str]) -> int:
        return sum(role == usual for role, usual in zip(places, order, strict=False))

    order = max(USUAL_ORDERS, key=matches)
    if not names:
        return [Role(role) for role in order]
    # At most one known name may stand out of its place, and then only if it shares its role.
    named = len({*places[: len(order)]} - {None})
    fits = len(names) >= len(order) and matches(order) >= max(named, 2)
    sizes = {(role_suggested(name), role) for name, role in zip(names, order, strict=False)}
    is_crossed = {("population", "iterations"), ("iterations", "population")} & sizes
    guess = [*order, *places[len(order) :]] if fits and not is_crossed else places
    for place, name in enumerate(names):
        if guess[place] in guess[:place]:
            guess[place] = None
        if not guess[place] and counts_something(name) and "population" not in guess:
            guess[place] = "population"
    return [Role(role if role and role in signature.roles else UNKNOWN) for role in guess]
