function x = betarnd(a, b, varargin)
  shape = shape_of(a + b, varargin);
  x = gamrnd(a, 1, shape);
  x = x ./ (x + gamrnd(b, 1, shape));
end
