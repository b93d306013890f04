"""A user's function or class, packed so that a worker needs none of the user's files."""

import io
import marshal
import pickle
import sys
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from types import CodeType
from typing import Any

import cloudpickle

from whalebench.errors import SettingError
from whalebench.usercode.fingerprint import Fingerprint
from whalebench.usercode.origin import Line, is_users_file, summary


@dataclass(frozen=True)
class PackedCode:
    name: str
    digest: str
    """Changes whenever the code does, or the data that it holds."""
    line: Line | None
    """Where it is defined."""
    content: bytes = field(repr=False)
    arguments: bytes = field(default=b"", repr=False)

    def open(self) -> Any:
        thing = pickle.loads(self.content)
        return partial(thing, **pickle.loads(self.arguments)) if self.arguments else thing

    def bind(self, arguments: Mapping[str, object]) -> "PackedCode":
        """The function with these keyword arguments."""
        if not arguments:
            return self
        try:
            packed = pack(dict(sorted(arguments.items())), "a value", Path.cwd())
        except SettingError as error:
            raise SettingError("args", error.reason) from None
        digest = Fingerprint(self.digest, packed.digest).digest
        return replace(self, digest=digest, arguments=packed.content)


@dataclass(frozen=True)
class _Reloaded:
    """Unpickles as whatever `load` returns."""

    load: Callable[[], object]

    def __reduce__(self) -> tuple[Callable[[], object], tuple[()]]:
        return self.load, ()


def pack(
    thing: object,
    name: str,
    folder: Path,
    text: str = "",
    reload: Callable[[], object] | None = None,
) -> PackedCode:
    """`text` is its source, in `folder`. If it cannot travel by value, workers call `reload`."""
    fingerprint = Fingerprint(thing, text)
    for module in sorted(fingerprint.imports):
        stem = module.replace(".", "/")
        files = (folder / f"{stem}.py", folder / stem / "__init__.py")
        if any(file.is_file() and is_users_file(str(file)) for file in files):
            raise SettingError(
                "name",
                f"{name} imports {module} inside a function, where edits to it would go unnoticed. "
                "Move that import to the top of the file.",
            )
    code = getattr(thing, "__code__", None)
    line = (code.co_filename, code.co_firstlineno) if code else None
    with suppress(Exception):
        return PackedCode(name, fingerprint.digest, line, _by_value(thing, fingerprint.modules))
    try:
        content = _dumps(_Reloaded(reload) if reload else thing)
    except Exception as error:
        raise SettingError(
            "name",
            f"{name} cannot be sent to a worker ({summary(error)}). "
            "Put it in a file and name it as file.py:NAME.",
        ) from None
    return PackedCode(name, fingerprint.digest, line, content)


def _by_value(thing: object, modules: Iterable[str]) -> bytes:
    registered = cloudpickle.list_registry_pickle_by_value()
    with ExitStack() as stack:
        for name in set(modules) & sys.modules.keys() - registered:
            cloudpickle.register_pickle_by_value(sys.modules[name])
            stack.callback(cloudpickle.unregister_pickle_by_value, sys.modules[name])
        return _dumps(thing)


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, thing: object) -> object:
        # cloudpickle drops the file's name, without which a failure cannot show the user's line.
        if isinstance(thing, CodeType):
            return marshal.loads, (marshal.dumps(thing),)
        return super().reducer_override(thing)


def _dumps(thing: object) -> bytes:
    content = io.BytesIO()
    _Pickler(content).dump(thing)
    return content.getvalue()
