function shape = shape_of(parameters, sizes)
  % The size of a draw: as given after its parameters, or else that of the parameters.
  if isempty(sizes)
    shape = size(parameters);
  else
    shape = [sizes{:}];
  end
end
