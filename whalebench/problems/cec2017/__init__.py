"""The CEC 2017 bound-constrained suite (Awad et al., 2016).

Where the technical report and the organisers' C code differ, this follows the code, because the
published results come from it.
"""

from whalebench.problems.cec2017.suite import DATA, MEMBERS

__all__ = ["DATA", "MEMBERS"]
