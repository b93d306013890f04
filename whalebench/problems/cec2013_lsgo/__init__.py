"""The CEC 2013 large-scale suite (Li et al., 2013), as the organisers' C++ code computes it."""

from whalebench.problems.cec2013_lsgo.suite import DATA, MEMBERS

__all__ = ["DATA", "MEMBERS"]
