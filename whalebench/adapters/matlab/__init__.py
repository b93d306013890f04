"""MATLAB files, run unchanged by GNU Octave."""
