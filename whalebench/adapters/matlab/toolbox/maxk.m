function [values, places] = maxk(x, k, dim = 1 + isrow(x))
  [values, places] = first_sorted(x, k, dim, -1);
end
