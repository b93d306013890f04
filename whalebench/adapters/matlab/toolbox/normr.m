function x = normr(x)
  % Rows of length 1. A row of zeros has no direction, and gets equal entries.
  x(~any(x, 2), :) = 1;
  x = x ./ norm(x, 2, 'rows');
end
