function x = trnd(freedom, varargin)
  shape = shape_of(freedom, varargin);
  x = randn(shape) ./ sqrt(gamrnd(freedom / 2, 2, shape) ./ freedom);
end
