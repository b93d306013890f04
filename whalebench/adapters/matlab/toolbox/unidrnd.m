function x = unidrnd(n, varargin)
  x = ceil(n .* rand(shape_of(n, varargin)));
end
