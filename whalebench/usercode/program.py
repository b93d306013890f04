"""Running a user's file, in the same way in the main process and in each worker."""

import ast
import hashlib
import importlib
import importlib.util
import secrets
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from whalebench.usercode.fingerprint import Fingerprint
from whalebench.usercode.imports import Imports, Script
from whalebench.usercode.origin import is_users_file, is_users_module
from whalebench.usercode.randomness import is_generator
from whalebench.usercode.runs import Live, apart

_LEVELS_UP = 3


@dataclass(unsafe_hash=True)
class Recipe:
    """What a worker needs to run the file as the main process did."""

    folder: Path
    place: str
    """A file from `folder`, or a module."""
    token: str = field(default_factory=secrets.token_hex)
    """A cluster's worker outlives a study, and must run the file again for the next one."""
    names: list[str] = field(default_factory=list, compare=False)
    """Of all that the study takes from it."""
    files: dict[str, bytes] = field(default_factory=dict, compare=False)
    """The hash of each file that was run."""
    float_errors: dict[str, Any] = field(default_factory=dict, compare=False)
    """What the file told `np.seterr` to raise."""

    @property
    def path(self) -> Path | None:
        is_file = self.place.casefold().endswith(".py")
        return self.folder / self.place.replace("\\", "/") if is_file else None

    def track(self, files: Iterable[Path]) -> None:
        self.files |= {str(file): _hash(file) for file in files}

    def check(self) -> None:
        """Raises unless the files are here, and as they were."""
        for file, content in self.files.items():
            if not Path(file).is_file():
                raise RuntimeError(f"the worker needs {file}, and does not find it.")
            if _hash(Path(file)) != content:
                reason = f"{Path(file).name} was edited while the study ran. Run the study again."
                raise RuntimeError(reason)


@dataclass(frozen=True, eq=False)
class Examined:
    """`neighbours` are the user's modules that it imports only once it is called."""

    live: Live
    neighbours: dict[str, ModuleType]
    fingerprint: Fingerprint
    files: set[Path]


class Program:
    """A file that was run. It raises what the file raises."""

    def __init__(self, recipe: Recipe, quiet: bool) -> None:
        self.recipe, self._quiet = recipe, quiet
        self.taken: dict[str, Examined] = {}
        with _muted() if quiet else nullcontext(), apart(), np.errstate(all="ignore"):
            self.module, self.imports = _run(recipe)
            errors = {kind: mode for kind, mode in np.geterr().items() if mode == "raise"}
        files = _files([self.module, *self.imports.modules.values()])
        self._text = _text(files)
        recipe.track(files)
        recipe.float_errors = errors

    def take(self, name: str) -> Examined:
        if name not in self.taken:
            thing = getattr(self.module, name)
            details = [self.recipe.float_errors] if self.recipe.float_errors else []
            with _muted() if self._quiet else nullcontext():
                found = examine(thing, self.imports, self._text, details, vars(self.module))
            self.taken[name] = found
            self.recipe.track(found.files)
        return self.taken[name]


def examine(
    thing: object,
    imports: Imports,
    text: str = "",
    details: Sequence[object] = (),
    namespace: dict[str, Any] | None = None,
) -> Examined:
    """Hash the thing with its source `text`, and with the user's modules that it would import."""
    fingerprint = Fingerprint(thing, text, *details)
    neighbours: dict[str, ModuleType] = {}
    files: set[Path] = set()
    tried: set[tuple[str, tuple[str, ...]]] = set()
    unknown = False
    while wanted := sorted(fingerprint.imports - tried):
        tried.update(wanted)
        if wanted := [each for each in wanted if _is_users(each[0], imports)]:
            unknown |= not _import(wanted, imports, neighbours)
            files = _files([*neighbours.values(), *imports.modules.values()])
            fingerprint = Fingerprint(thing, text, *details, neighbours, _text(files))
    if unknown or fingerprint.imports_by_name:
        folders = imports.folders or {Path(file).parent for file in fingerprint.files}
        files |= {file for folder in folders for file in _nearby(folder)}
        fingerprint = Fingerprint(thing, text, *details, neighbours, _text(files))
    # Code can also reach its file's generators in ways that cannot be seen, as through `eval`.
    others = [getattr(each, "bit_generator", each) for each in _generators(namespace or {})]
    live = Live(thing, imports, [*fingerprint.generators, *others])
    return Examined(live, neighbours, fingerprint, files)


def sets_things_up(path: Path) -> bool:
    """Whether the top of the file does more than to import, to define and to name values."""
    with suppress(OSError, SyntaxError, ValueError):
        return any(map(_acts, ast.parse(path.read_bytes()).body))
    return False


def _acts(statement: ast.stmt) -> bool:
    match statement:
        case ast.Expr(value=value):
            return not isinstance(value, ast.Constant)
        case ast.Assign(targets=targets):
            return any(isinstance(each, ast.Attribute | ast.Subscript) for each in targets)
        case ast.If(test=ast.Compare(left=ast.Name(id="__name__"))):
            return False
        case ast.If() | ast.Try() | ast.With() | ast.For():
            return any(map(_acts, statement.body))
    return False


def _run(recipe: Recipe) -> tuple[ModuleType, Imports]:
    if (path := recipe.path) is None:
        imports = Imports([recipe.folder])
        with imports.loading():
            return importlib.import_module(recipe.place), imports
    script, folders = _script(path)
    while True:
        imports = Imports(folders, script)
        try:
            with imports.loading():
                return script.run(), imports
        except ModuleNotFoundError as error:
            # A file of a project imports from the project's root.
            top = (error.name or "").partition(".")[0]
            above = [*folders[0].parents[:_LEVELS_UP], recipe.folder]
            roots = [each for each in above if top and each not in folders and _has(each, top)]
            if not roots:
                raise
            folders = [*folders, roots[0]]


def _script(path: Path) -> tuple[Script, list[Path]]:
    folder = path.parent.resolve()
    nodes = ast.walk(ast.parse(path.read_bytes(), str(path)))
    depth = max((node.level for node in nodes if isinstance(node, ast.ImportFrom)), default=0)
    if not 0 < depth <= len(folder.parents):
        return Script(path), [folder]
    root = folder.parents[depth - 1]
    while (root / "__init__.py").is_file() and root != root.parent:
        root = root.parent
    return Script(path, ".".join(folder.relative_to(root).parts)), [folder, root]


def _has(folder: Path, name: str) -> bool:
    return (folder / f"{name}.py").is_file() or (folder / name).is_dir()


def _is_users(name: str, imports: Imports) -> bool:
    """Whether importing it would run a file of the user's."""
    top = name.partition(".")[0]
    if top in imports.modules:
        return True
    with imports.shown(), suppress(ImportError, ValueError):
        if spec := importlib.util.find_spec(top):
            places = [spec.origin] if spec.has_location else spec.submodule_search_locations
            return any(is_users_file(str(place)) for place in places or ())
    return False


def _import(
    wanted: Iterable[tuple[str, tuple[str, ...]]], imports: Imports, found: dict[str, ModuleType]
) -> bool:
    """Add the modules to `found`. One that fails is left to the call, which may never need it."""
    succeeded = True
    with apart(), imports.loading():
        for name, members in wanted:
            try:
                __import__(name, fromlist=members)
            except (Exception, SystemExit):
                succeeded = False
                continue
            parts = name.split(".")
            names = [".".join(parts[: end + 1]) for end in range(len(parts))]
            for each in (*names, *(f"{name}.{member}" for member in members)):
                if each in sys.modules and each != "__main__":
                    is_folder = getattr(sys.modules[each], "__file__", None) is None
                    if is_folder or is_users_module(each):
                        found[each] = sys.modules[each]
    return succeeded


def _generators(namespace: dict[str, Any]) -> Iterator[Any]:
    for value in namespace.values():
        if isinstance(value, np.random.Generator) or is_generator(value):
            yield value


def _nearby(folder: Path) -> list[Path]:
    return [file for depth in ("*.py", "*/*.py") for file in folder.glob(depth) if file.is_file()]


def _files(modules: Iterable[ModuleType]) -> set[Path]:
    files = (getattr(module, "__file__", None) for module in modules)
    return {Path(file) for file in files if file and Path(file).is_file()}


def _text(files: Iterable[Path]) -> str:
    return repr(sorted(file.read_bytes().splitlines() for file in files))


def _hash(file: Path) -> bytes:
    return hashlib.sha256(file.read_bytes()).digest()


class _Muted:
    """Stands for a stream. A logger may keep hold of it, so it can be switched on again."""

    def __init__(self, stream: Any) -> None:
        self.stream, self.silent = stream, True

    def write(self, text: str) -> Any:
        return len(text) if self.silent else self.stream.write(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stream, name)


@contextmanager
def _muted() -> Iterator[None]:
    muted = sys.stdout = _Muted(sys.stdout)
    try:
        yield
    finally:
        muted.silent = False
        if sys.stdout is muted:
            sys.stdout = muted.stream
