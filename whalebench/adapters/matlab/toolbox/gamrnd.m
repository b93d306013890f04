function x = gamrnd(a, scale, varargin)
  x = scale .* randg(a + zeros(shape_of(a + scale, varargin)));
end
