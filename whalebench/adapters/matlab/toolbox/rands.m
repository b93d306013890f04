function x = rands(height, width = 1)
  x = 2 * rand(height, width) - 1;
end
