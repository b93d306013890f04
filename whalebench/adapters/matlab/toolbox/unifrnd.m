function x = unifrnd(low, high, varargin)
  x = low + (high - low) .* rand(shape_of(low + high, varargin));
end
