"""Packing a user's function or class for the workers.

A worker runs the user's file, so that the code behaves as it does on its own. It takes a copy
instead if it lacks the file, or if the file now gives something other than the main process got.
"""

import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from whalebench.errors import SettingError
from whalebench.usercode.copying import copy_of, revived
from whalebench.usercode.examining import Examined, examine
from whalebench.usercode.fingerprint import Fingerprint
from whalebench.usercode.imports import Imports
from whalebench.usercode.origin import SourceLine, summary
from whalebench.usercode.program import Program, ProgramSpec
from whalebench.usercode.seeding import Live, apart, current_run
from whalebench.usercode.top_level import sets_things_up

_PROGRAMS_KEPT = 16


@dataclass(eq=False)
class PackedCode:
    name: str
    digest: str
    """The digest changes whenever the code does, or the data that it holds."""
    line: SourceLine | None  # where the code is defined
    specs: tuple[ProgramSpec, ...] = field(repr=False)
    original: tuple[str, str] | None = field(repr=False)
    """The code has this name and this digest in the first spec's file."""
    copy: bytes | None = field(repr=False)
    live: Live | None = field(repr=False)
    arguments: "PackedCode | None" = field(default=None, repr=False)
    signatures: str = ""
    """Code that is passed from Python has no text in its digest, and this tells the rest."""

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"live": None}

    def open(self) -> Any:
        """Return the code. Call this within `seeded`, to seed its generators and serve imports."""
        live = self.live = self.live or self._load()
        arguments = self.arguments and self.arguments.open()
        if run := current_run():
            run.enter(live)
        return partial(live.thing, **arguments) if arguments else live.thing

    def call(self, x: object) -> object:
        """Call the function with the imports and floating-point errors that it has on its own."""
        function, run = self.open(), current_run()
        errors = self.specs[0].float_errors if self.specs else None
        in_front = run and self.live and run.enter(self.live) and self.live.imports.in_front()
        if not (errors or in_front):
            return function(x)
        with in_front or nullcontext(), np.errstate(**errors or {}):
            return function(x)

    def bind(self, arguments: Mapping[str, object]) -> "PackedCode":
        """Return the function with these keyword arguments bound."""
        if not arguments:
            return self
        try:
            packed = pack_object(dict(sorted(arguments.items())), "a value")
        except SettingError as error:
            raise SettingError("args", error.reason) from None
        digest = Fingerprint(self.digest, packed.digest).digest
        signatures = self.signatures + packed.signatures
        return replace(self, digest=digest, arguments=packed, signatures=signatures)

    def _load(self) -> Live:
        results = [_program(spec, threading.get_ident()) for spec in self.specs]
        programs = [result for result in results if isinstance(result, Program)]
        if self.original and programs:
            name, digest = self.original
            found = programs[0].taken[name]
            # A class's parameters travel apart from it, and their types match only the copy's.
            is_same = found.fingerprint.digest == digest and not isinstance(found.live.thing, type)
            if is_same or self.copy is None:
                return found.live
        if self.copy is None:
            raise next(result for result in results if isinstance(result, BaseException))
        with apart():
            return revived(self.copy, Imports.joined([program.imports for program in programs]))


def pack_named(program: Program, attribute: str, name: str) -> PackedCode:
    found = program.take(attribute)
    program.spec.names.append(attribute)
    copy = None
    with suppress(Exception):  # such as a lock, or an open connection
        copy = copy_of(found)
    digest = found.fingerprint.digest
    original = attribute, digest
    return PackedCode(name, digest, _line(found), (program.spec,), original, copy, found.live)


def pack_object(thing: object, name: str) -> PackedCode:
    """Pack an object passed from Python as a copy, since it may have changed after its import."""
    found = examine(thing, Imports())
    specs = tuple(_setups(found))
    digest = found.fingerprint.digest
    if specs:
        digest = Fingerprint(digest, [sorted(spec.files.values()) for spec in specs]).digest
    for by_value in (True, False):
        try:
            copy = copy_of(found, by_value)
            code = PackedCode(name, digest, _line(found), specs, None, copy, found.live)
            return replace(code, signatures=found.fingerprint.signatures)
        except Exception as error:
            fault = summary(error)
    raise SettingError(
        "name",
        f"{name} cannot be sent to a worker ({fault}). "
        "Put it in a file and name it as file.py:NAME.",
    )


def _setups(found: Examined) -> Iterator[ProgramSpec]:
    """Yield the modules that a worker must import for an effect, such as setting a precision."""
    for name in sorted(found.fingerprint.modules - {"__main__"}):
        module_spec = getattr(sys.modules.get(name), "__spec__", None)
        # A module that is still being imported is the one that starts this study.
        is_loading = getattr(module_spec, "_initializing", False)
        if module_spec and module_spec.has_location and not is_loading:
            path = Path(module_spec.origin)
            depth = name.count(".") + (path.stem == "__init__")
            if depth < len(path.parents) and sets_things_up(path):
                spec = ProgramSpec(path.parents[depth], name)
                spec.track([path])
                yield spec


@lru_cache(_PROGRAMS_KEPT)
def _program(spec: ProgramSpec, _thread: int) -> Program | BaseException:
    """Run the file once per thread, since its code may keep state. Return any error it raises."""
    try:
        spec.check()
        program = Program(spec, quiet=True)
        for name in spec.names:  # all at once, before a call can change what they refer to
            program.take(name)
    except (Exception, SystemExit) as error:
        return error
    return program


def _line(found: Examined) -> SourceLine | None:
    code = getattr(found.live.thing, "__code__", None)
    return (code.co_filename, code.co_firstlineno) if code else None
