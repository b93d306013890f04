function [values, places] = mink(x, k, dim = 1 + isrow(x))
  [values, places] = first_sorted(x, k, dim, 1);
end
