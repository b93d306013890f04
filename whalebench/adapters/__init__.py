"""Users' algorithms in each of their forms: a class, a function, a MATLAB file or a library's."""
