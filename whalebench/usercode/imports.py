"""Making a user's files importable for a while, and forgetting them afterwards.

Forgetting them means that two folders may each have a `utils.py`, and an edited file is reread.
"""

import importlib
import sys
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType
from typing import Any

from whalebench.usercode.numba_cache import cached_apart
from whalebench.usercode.origin import is_users_module

_lock = threading.RLock()
_shown: list["Imports"] = []
_covered: dict[str, ModuleType | None] = {}
"""`sys.modules` held these modules under the names that are now shown."""


@dataclass(frozen=True)
class Script:
    """A script is a file that is run as a module. It is its own finder and loader."""

    path: Path
    package: str | None = None  # where the file's relative imports start

    @property
    def name(self) -> str:
        # The prefix keeps a file such as random.py from taking the place of Python's own.
        return f"whalebench_user_{self.path.stem}"

    def run(self) -> ModuleType:
        module = sys.modules[self.name] = ModuleType(self.name)
        module.__file__, module.__package__ = str(self.path), self.package
        code = compile(self.path.read_bytes(), str(self.path), "exec", dont_inherit=True)
        with cached_apart():
            exec(code, vars(module))
        return module

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name == self.name else None  # type: ignore[arg-type]

    def create_module(self, _: ModuleSpec) -> None:
        return None

    def exec_module(self, _: ModuleType) -> None:
        self.run()


class Imports:
    """An instance holds folders to import from, and the modules that came from them."""

    def __init__(
        self,
        folders: Sequence[Path] = (),
        script: Script | None = None,
        modules: Mapping[str, ModuleType] | None = None,
    ) -> None:
        self.folders, self.script, self.modules = folders, script, dict(modules or {})
        self._no_bytecode = False  # the process's own setting, from before any imports were shown

    @classmethod
    def joined(cls, parts: Sequence["Imports"]) -> "Imports":
        modules = {name: module for part in parts for name, module in part.modules.items()}
        script = parts[0].script if parts else None
        return cls([folder for part in parts for folder in part.folders], script, modules)

    @contextmanager
    def loading(self) -> Iterator[None]:
        """Read the folders' files as they stand on disk, and keep all of the user's that load."""
        with _lock:
            others = {name for imports in _shown for name in imports.modules}
            stale = [name for name in list(sys.modules) if name in others or self._provides(name)]
            earlier = {name: sys.modules.pop(name) for name in stale if name != "__main__"}
            importlib.invalidate_caches()
            try:
                with self.shown(keep_all=True):
                    yield
            finally:
                sys.modules.update(earlier)

    @contextmanager
    def shown(self, keep_all: bool = False) -> Iterator[None]:
        """Make the files importable. Of two modules with one name, the one shown first stays."""
        entries = [_path_entry(str(folder), self.script) for folder in self.folders]
        with _lock:
            sys.path[:0] = entries
            # Cached bytecode misses an edit that is made within the same second.
            self._no_bytecode = _shown[0]._no_bytecode if _shown else sys.dont_write_bytecode
            sys.dont_write_bytecode = True
            _shown.append(self)
            for name, module in self.modules.items():
                if name not in _covered or name not in sys.modules:
                    _covered.setdefault(name, sys.modules.get(name))
                    sys.modules[name] = module
            known = set(sys.modules)
        try:
            yield
        finally:
            with _lock:
                sys.path[:] = [old for old in sys.path if not any(old is new for new in entries)]
                for name in set(sys.modules) - known:
                    module = sys.modules[name]
                    if module is None or any(module is each.modules.get(name) for each in _shown):
                        continue
                    if (keep_all and is_users_module(name)) or self._provides(name):
                        self.modules[name] = module
                self._hide()

    @contextmanager
    def in_front(self) -> Iterator[None]:
        """Let these modules win over others of the same names. Other threads wait meanwhile."""
        with _lock:
            behind = {name: sys.modules[name] for name in self.modules if name in sys.modules}
            sys.modules.update(self.modules)
            try:
                yield
            finally:
                sys.modules.update(behind)

    def _hide(self) -> None:
        # Threads do not end in the order in which they began.
        _shown.remove(self)
        sys.dont_write_bytecode = bool(_shown) or self._no_bytecode
        for name in self.modules:
            beneath = [imports.modules[name] for imports in _shown if name in imports.modules]
            if module := beneath[0] if beneath else _covered.pop(name, None):
                sys.modules[name] = module
            else:
                sys.modules.pop(name, None)

    def _provides(self, name: str) -> bool:
        """Return whether the module is one of the user's, and lies in one of the folders."""
        file = getattr(sys.modules.get(name), "__dict__", {}).get("__file__", "")
        for folder in self.folders:
            if file is None:  # a plain subfolder, with no __init__.py
                if folder.joinpath(*name.split(".")).is_dir():
                    return True
            elif str(file).startswith(str(folder.joinpath(*name.split(".")))):
                return is_users_module(name)
        return False


class _PathEntry(str):
    """This entry of `sys.path` lets a spawned process, such as a pool's, import the script.

    Such a process inherits little other than `sys.path`, which reaches it as a pickle.
    """

    __slots__ = ("script",)
    script: Script | None

    def __reduce__(self) -> tuple[Any, ...]:
        return _inherited, (str(self), self.script)


def _path_entry(folder: str, script: Script | None) -> str:
    entry = _PathEntry(folder)
    entry.script = script
    return entry


def _inherited(folder: str, script: Script | None) -> str:
    if script and script not in sys.meta_path:
        sys.meta_path.append(script)
    return _path_entry(folder, script)
