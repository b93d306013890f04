function x = lhsdesign(points, dimension)
  % One design, where MATLAB keeps the most spread out of five.
  [~, cells] = sort(rand(points, dimension), 1);
  x = (cells - rand(points, dimension)) / points;
end
