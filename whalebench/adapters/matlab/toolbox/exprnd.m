function x = exprnd(mu, varargin)
  x = mu .* rande(shape_of(mu, varargin));
end
