classdef RandStream
  % Just enough for code that reseeds by way of the global stream. See rng.
  methods
    function stream = RandStream(varargin)
    end
    function reset(varargin)
      rng(0);
    end
  end
  methods (Static)
    function stream = create(varargin)
      stream = RandStream();
    end
    function stream = getGlobalStream()
      stream = RandStream();
    end
    function stream = setGlobalStream(stream)
      rng(0);
    end
    function stream = setDefaultStream(stream)
      rng(0);
    end
  end
end
