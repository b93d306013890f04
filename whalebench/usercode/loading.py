"""Finding what `mine.py:loss` or `package.module:loss` names."""

import importlib
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PureWindowsPath
from types import ModuleType
from typing import Any

from whalebench.errors import SettingError, unknown
from whalebench.usercode.origin import is_users_module, summary, users_line, with_line
from whalebench.usercode.packing import PackedCode, pack


def names_code(name: str) -> bool:
    return ":" in name or name.endswith(".py")


@dataclass(frozen=True)
class _Loaded:
    module: ModuleType
    folder: Path
    own_modules: list[ModuleType]
    text: str
    """The source of the module, and of the user's files that it imported."""


class Library:
    """The user's code that one config names. Each file is run once, as it stands on disk."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._loaded: dict[str, _Loaded] = {}

    def fetch(self, name: object) -> tuple[object, PackedCode]:
        """The named function or class, or one that is passed as it is, and its packed form."""
        if not isinstance(name, str):
            return name, pack(name, getattr(name, "__name__", type(name).__name__), self.folder)
        place, attribute = _split(name)
        if place not in self._loaded:
            self._loaded[place] = _load(self.folder, place)
        loaded = self._loaded[place]
        if not hasattr(loaded.module, attribute):
            public = [key for key in vars(loaded.module) if not key.startswith("_")]
            raise SettingError("name", f"{place}: {unknown('name', attribute, public)}")
        thing = getattr(loaded.module, attribute)
        short_name = f"{PureWindowsPath(place).name}:{attribute}"
        reload = partial(_reload, self.folder, name, loaded.text)
        return thing, pack(thing, short_name, loaded.folder, loaded.text, reload)

    def namespace(self, kind: type) -> dict[str, Any]:
        """The globals of the file that defines the class."""
        own = (module for loaded in self._loaded.values() for module in loaded.own_modules)
        for module in (*own, sys.modules.get(kind.__module__)):
            if module and vars(module).get(kind.__name__) is kind:
                return vars(module)
        return getattr(sys.modules.get(kind.__module__), "__dict__", {})


def _split(name: str) -> tuple[str, str]:
    place, _, attribute = (part.strip() for part in name.rpartition(":"))
    if not place or not attribute.isidentifier():
        raise SettingError("name", f"expected file.py:NAME or module:NAME, not {name!r}.")
    return place, attribute


def _reload(folder: Path, name: str, text: str) -> object:
    place, attribute = _split(name)
    loaded = _load(folder, place)
    if loaded.text != text:
        raise RuntimeError(f"{place} was edited while the study ran. Run the study again.")
    return getattr(loaded.module, attribute)


def _load(folder: Path, place: str) -> _Loaded:
    path = folder / place.replace("\\", "/") if place.casefold().endswith(".py") else None
    if path and not path.is_file():
        raise SettingError("name", f"{path} does not exist. Paths start at the config's folder.")
    folder = path.parent.resolve() if path else folder
    try:
        with _own_imports(folder) as imported:
            module = _run_file(path) if path else importlib.import_module(place)
    except (Exception, SystemExit) as error:
        reason = f"cannot load {place}: {summary(error)}"
        raise SettingError("name", with_line(reason, users_line(error))) from None
    files = {getattr(each, "__file__", None) for each in (module, *imported)}
    sources = (Path(file).read_bytes() for file in files if file and Path(file).is_file())
    return _Loaded(module, folder, imported, repr(sorted(map(bytes.splitlines, sources))))


def _run_file(path: Path) -> ModuleType:
    # The prefix keeps a file such as random.py from taking the place of Python's own.
    module = ModuleType(f"whalebench_user_{path.stem}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    exec(compile(path.read_bytes(), str(path), "exec", dont_inherit=True), vars(module))
    return module


@contextmanager
def _own_imports(folder: Path) -> Iterator[list[ModuleType]]:
    """Let imports read the files in `folder` afresh, then forget the user's modules and list them.

    Forgotten modules travel to workers by value.
    """
    earlier = {name: sys.modules.pop(name) for name in list(sys.modules) if _is_in(name, folder)}
    known, writes_bytecode = set(sys.modules), sys.dont_write_bytecode
    imported: list[ModuleType] = []
    # Cached bytecode misses an edit that is made within the same second.
    sys.dont_write_bytecode = True
    sys.path.insert(0, str(folder))
    importlib.invalidate_caches()
    try:
        yield imported
    finally:
        sys.path.remove(str(folder))
        sys.dont_write_bytecode = writes_bytecode
        for name in set(sys.modules) - known:
            if sys.modules[name] is not None and (is_users_module(name) or _is_in(name, folder)):
                imported.append(sys.modules.pop(name))
        sys.modules.update(earlier)


def _is_in(name: str, folder: Path) -> bool:
    """Whether the module is one of the user's that `folder` provides."""
    file = getattr(sys.modules[name], "__dict__", {}).get("__file__", "")
    if file is None:  # a plain subfolder, with no __init__.py
        return folder.joinpath(*name.split(".")).is_dir()
    return str(file).startswith(str(folder.joinpath(*name.split(".")))) and is_users_module(name)
