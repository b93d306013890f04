function y = tansig(x)
  y = 2 ./ (1 + exp(-2 * x)) - 1;
end
