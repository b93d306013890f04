function [values, places] = first_sorted(x, k, dim, direction)
  % NaN comes last in either direction.
  [~, places] = sort(direction * x, dim);
  values = direction * sort(direction * x, dim);
  part = repmat({':'}, 1, ndims(x));
  part{dim} = 1:min(k, size(x, dim));
  values = values(part{:});
  places = places(part{:});
end
