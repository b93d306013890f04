"""Which of a study's cases each cell of a user's table is about."""

import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence


def match_labels(
    printed: Collection[str], ours: Mapping[str, Sequence[str | None]]
) -> dict[str, str]:
    """For each printed label, the one of `ours` that it stands for, if just one does.

    `ours` has each label's other names. A label itself goes before those, and an exact spelling
    before a loose one. No label is given to two printed ones.
    """
    matched: dict[str, str] = {}
    own_labels = {label: [label] for label in ours}
    for names, spelling in ((own_labels, str), (own_labels, _loose), (ours, _loose)):
        free: dict[str, set[str]] = {}
        for label in names.keys() - matched.values():
            for name in filter(None, names[label]):
                free.setdefault(spelling(name), set()).add(label)
        wanted: dict[str, list[str]] = {}
        for text in printed:
            if text not in matched and len(labels := free.get(spelling(text), set())) == 1:
                wanted.setdefault(min(labels), []).append(text)
        matched |= {texts[0]: label for label, texts in wanted.items() if len(texts) == 1}
    return matched


def match_dimensions(printed: Collection[int], ours: Collection[int], free: bool) -> dict[int, int]:
    """Equal ones. If `free`, one side does not really state any, so two lone ones match."""
    if free and len(printed) == len(ours) == 1:
        return {min(printed): min(ours)}
    return {dimension: dimension for dimension in printed if dimension in ours}


def _loose(label: str) -> str:
    """Alike for L-SHADE and lshade, and for F1, f_01, F1(x) and 1."""
    text = re.sub(r"(?<=\w)[\s_\-‐–]+(?=\w)", "", unicodedata.normalize("NFKC", label).casefold())
    return re.sub(r"^f?0*(\d+)(\(x\))?$", r"f\1", text)
