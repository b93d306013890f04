function x = normrnd(mu, sigma, varargin)
  x = mu + sigma .* randn(shape_of(mu + sigma, varargin));
end
