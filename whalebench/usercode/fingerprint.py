"""A hash of what a function or class does: its code, and the values that it refers to.

A pickle's bytes would not do, since they differ from one process to the next.
"""

import hashlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dis import get_instructions
from importlib.util import resolve_name
from inspect import CO_VARARGS, CO_VARKEYWORDS
from pathlib import Path, PurePath
from types import CodeType, FunctionType, MethodType, ModuleType

import numpy as np

from whalebench.usercode.origin import is_users_module
from whalebench.usercode.randomness import Generator, is_generator
from whalebench.usercode.released_names import released_name

_ATOMS = (type(None), bool, int, float, complex, str, bytes, np.generic, np.dtype)
_MASKS = "masked values are NaN"
"""This mark keeps `numpy.ma` code from reusing results that took masked values for numbers."""
_BOOKKEEPING = {
    *("__builtins__", "__cached__", "__doc__", "__file__", "__loader__", "__path__", "__spec__"),
    *("__firstlineno__", "__slotnames__", "__warningregistry__", "_abc_impl"),
}


class Fingerprint:
    def __init__(self, *things: object) -> None:
        self.modules: set[str] = set()
        """The things use these modules of the user's."""
        self.members: dict[str, dict[str, object]] = {}
        """The things use these functions, classes and globals, listed by module."""
        self.imports: set[tuple[str, tuple[str, ...]]] = set()
        """The things import these modules, and these names from them, only once they are called."""
        self.imports_by_name = False
        """If the things call `import_module` or `__import__`, nobody can tell what they import."""
        self.generators: list[Generator] = []
        """The things hold these generators. Each run seeds them, so their state is not hashed."""
        self._hasher = hashlib.sha256()
        self._signatures: list[object] = []
        # Holding on to each object keeps its id from being reused.
        self._seen: dict[int, tuple[int, object]] = {}
        pending = list(things)
        while pending:
            pending.extend(self._visit(pending.pop()))

    @property
    def digest(self) -> str:
        return self._hasher.hexdigest()[:32]

    @property
    def signatures(self) -> str:
        """Hash what stored keys, and so the digest, leave out: above all the parameters' names."""
        hasher = hashlib.sha256(ascii(self._signatures).encode())
        return hasher.hexdigest()[:32] if self._signatures else ""

    @property
    def files(self) -> set[str]:
        return {str(found["__file__"]) for found in self.members.values() if "__file__" in found}

    def _add(self, *marks: object) -> None:
        self._hasher.update(ascii(marks).encode())

    def _visit(self, thing: object) -> Iterable[object]:
        """Hash the thing itself and return its parts."""
        if isinstance(thing, _ATOMS):
            self._add(hex(thing) if type(thing) is int else thing)
            return ()
        # Python shares equal tuples at its own discretion, and they cannot form a cycle alone.
        if type(thing) is not tuple:
            if id(thing) in self._seen:
                self._add("again", self._seen[id(thing)][0])
                return ()
            self._seen[id(thing)] = len(self._seen), thing
        parts = list(self._parts(thing))
        _, kind = released_name(type(thing).__module__, type(thing).__name__)
        self._add(kind, len(parts))
        return parts

    def _parts(self, thing: object) -> Iterator[object]:
        if type(thing) is np.ndarray and not thing.dtype.hasobject:
            yield from (thing.dtype, thing.shape, hashlib.sha256(thing.tobytes()).digest())
        elif type(thing) in (list, tuple):
            yield from thing  # type: ignore[misc]
        elif isinstance(thing, set | frozenset):
            yield from self._members(thing)
        elif isinstance(thing, PurePath):
            yield str(thing)
        elif isinstance(thing, CodeType):
            self._signatures.append(_signature(thing))
            yield from (thing.co_code, thing.co_consts, thing.co_names)
            if "ma" in thing.co_names:
                yield _MASKS
        elif isinstance(thing, np.random.Generator):
            yield thing.bit_generator
        elif is_generator(thing):
            self.generators.append(thing)
        elif isinstance(thing, MethodType):
            yield from (thing.__func__, thing.__self__)
        elif isinstance(thing, staticmethod | classmethod):
            yield thing.__func__
        elif isinstance(thing, property):
            if isinstance(thing.fset, FunctionType):
                self._signatures.append(Fingerprint(thing.fset.__code__).digest)
            yield thing.fget
        elif isinstance(thing, ModuleType | FunctionType | type):
            yield from self._definition(thing)
        elif type(thing).__module__.startswith("numba.") and hasattr(thing, "py_func"):
            yield thing.py_func  # its own state holds a random id
        elif type(thing).__module__ == "ctypes" and "_handle" in getattr(thing, "__dict__", ()):
            yield from _library(str(vars(thing)["_name"]))  # its handle is an address
        else:
            yield from _state(thing)

    def _members(self, members: Iterable[object]) -> Iterable[object]:
        """Sort a set's members by content, since its own order changes with each process."""
        return sorted(members, key=lambda member: _Outline(member).digest)

    def _definition(self, thing: ModuleType | FunctionType | type) -> Iterator[object]:
        module = thing.__name__ if isinstance(thing, ModuleType) else thing.__module__
        yield from released_name(module, thing.__name__)
        if f"{module}.".startswith("numpy.ma."):
            yield _MASKS
        if isinstance(thing, FunctionType):
            # Even a library's function, such as a decorator's wrapper, may enclose the user's.
            for cell in thing.__closure__ or ():
                with suppress(ValueError):
                    yield cell.cell_contents
        if not is_users_module(module):
            return
        self.modules.add(module)
        if not isinstance(thing, ModuleType):
            self.members.setdefault(module, {}).setdefault(thing.__qualname__, thing)
        if isinstance(thing, FunctionType):
            self._note_needs(thing)
            names = names_in(thing.__code__) & thing.__globals__.keys()
            yield from (thing.__code__, thing.__defaults__, thing.__kwdefaults__, vars(thing))
            yield _without_bookkeeping({name: thing.__globals__[name] for name in names})
        else:
            yield from (getattr(thing, "__bases__", ()), _without_bookkeeping(vars(thing)))

    def _note_needs(self, function: FunctionType) -> None:
        namespace, names = function.__globals__, names_in(function.__code__)
        if not is_users_module(home := namespace.get("__name__")):
            return  # a library's wrapper, which has only taken the name of the user's function
        used = (names | {"__file__"}) & namespace.keys()
        self.members.setdefault(str(home), {}).update({name: namespace[name] for name in used})
        self.imports.update(_imports(function.__code__, namespace.get("__package__")))
        self.imports_by_name |= bool(names & {"import_module", "__import__"})


class _Outline(Fingerprint):
    """An outline hashes only a set's plain values, so that sorting one cannot go round a cycle."""

    def _members(self, members: Iterable[object]) -> Iterable[object]:
        return sorted(repr(member) for member in members if isinstance(member, _ATOMS))


def _signature(code: CodeType) -> tuple[object, ...]:
    """Return all that tells two functions of the same bytecode apart, such as f(x) and f(*x)."""
    counts = code.co_posonlyargcount, code.co_argcount, code.co_kwonlyargcount
    stars = code.co_flags & (CO_VARARGS | CO_VARKEYWORDS)
    return code.co_varnames, code.co_cellvars, counts, stars, code.co_exceptiontable


def names_in(code: CodeType) -> set[str]:
    inner = (names_in(constant) for constant in code.co_consts if isinstance(constant, CodeType))
    return set(code.co_names).union(*inner)


def _imports(code: CodeType, package: str | None) -> Iterator[tuple[str, tuple[str, ...]]]:
    steps = [step for step in get_instructions(code) if step.opname != "EXTENDED_ARG"]
    for level, members, step in zip(steps, steps[1:], steps[2:], strict=False):
        if step.opname == "IMPORT_NAME":
            with suppress(ImportError):
                yield resolve_name("." * level.argval + step.argval, package), members.argval or ()
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _imports(constant, package)


def _without_bookkeeping(namespace: Mapping[str, object]) -> list[tuple[str, object]]:
    return [(name, namespace[name]) for name in sorted(namespace.keys() - _BOOKKEEPING)]


def _library(name: str) -> Iterator[object]:
    yield PurePath(name).name
    with suppress(OSError):  # the system may have found it elsewhere
        yield hashlib.sha256(Path(name).read_bytes()).digest()


def _state(thing: object) -> Iterator[object]:
    """Yield what pickle would keep of an object, or else only its type."""
    try:
        reduced = thing.__reduce_ex__(4)
    except Exception:
        reduced = (type(thing),)
    if isinstance(reduced, str):  # it is pickled by name, like a function under `functools.cache`
        reduced = (reduced, getattr(thing, "__wrapped__", None))
    for part in reduced:
        yield list(part) if isinstance(part, Iterator) else part
