"""The store of finished batches, with one file each: store/<key>/<first run>.npz."""

import io
import zipfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from whalebench.errors import InputError
from whalebench.files.atomic import cannot_write, replacing
from whalebench.files.names import STORE
from whalebench.runner.batches import Finished

_SIGNATURES = "signatures.txt"


class Store:
    def __init__(self, folder: Path) -> None:
        self._root = folder / STORE

    def save(self, key: str, batch: Finished) -> None:
        # No intact file holds this run yet, so only a damaged one can be replaced.
        name = self._made(key) / f"{batch.runs['run'][0]}.npz"
        with replacing(name) as path, path.open("wb") as file:
            origin = np.array([key, batch.numpy, batch.processor])
            # Damage can hide the archive's last members, so the one that may be absent comes first.
            arrays = {"runs": batch.runs, "curves": batch.curves, "origin": origin}
            np.savez(file, instructions=np.array(batch.instructions), **arrays)  # type: ignore[arg-type]

    def runs(self, key: str) -> set[int]:
        return {run for batch in self.batches(key) for run in batch.runs["run"].tolist()}

    def batches(self, key: str) -> Iterator[Finished]:
        """Yield a case's undamaged batches, in the order of their first runs."""
        paths = [path for path in (self._root / key).glob("*.npz") if path.stem.isdecimal()]
        for path in sorted(paths, key=lambda path: int(path.stem)):
            if batch := _read(path, key):
                yield batch

    def holds_runs(self) -> bool:
        return any(self.runs(folder.name) for folder in self._root.glob("*/"))

    def signatures(self, key: str) -> str | None:
        """Return the signatures of the code that has claimed a key, or None if none has."""
        path = self._root / key / _SIGNATURES
        return path.read_text("ascii", "replace") if path.exists() else None

    def claim(self, key: str, signatures: str) -> None:
        if self.signatures(key) is None:
            with replacing(self._made(key) / _SIGNATURES) as path:
                path.write_text(signatures, "ascii")

    def remove_leftovers(self) -> None:
        """Delete what a killed process was writing."""
        for path in self._root.glob("*/.*.tmp"):
            path.unlink(missing_ok=True)

    def _made(self, key: str) -> Path:
        folder = self._root / key
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise cannot_write(folder, error) from None
        return folder


def _read(path: Path, key: str) -> Finished | None:
    try:
        # NumPy would stop where a damaged header says, and a checksum is verified only at the end.
        with zipfile.ZipFile(path) as archive:
            members = {Path(name).stem: archive.read(name) for name in archive.namelist()}
        arrays = {name: np.load(io.BytesIO(content)) for name, content in members.items()}
        stored_key, numpy, processor = arrays["origin"].tolist()
        instructions = str(arrays.get("instructions", ""))
        batch = Finished(arrays["runs"], arrays["curves"], numpy, processor, instructions)
    except PermissionError as error:
        raise InputError(f"cannot read {path}: {error.strerror}. Check its permissions.") from None
    except Exception:  # damage shows as any of a dozen kinds of error
        return None
    return batch if stored_key == key else None
