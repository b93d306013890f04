function status = fclose(file)
  % Closing all files would close the pipes to whalebench too.
  status = 0;
  if ~ischar(file)
    status = builtin('fclose', file);
  end
end
