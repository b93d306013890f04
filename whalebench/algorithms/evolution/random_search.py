from whalebench.engine import Algorithm, Search


class RandomSearch(Algorithm):
    """Uniform random search.

    Each iteration draws a new population, uniform in the box. It has no parameters and no bias, so
    it marks the level that any other algorithm should beat.
    """

    label = "Random search"
    citation = "Brooks, Oper. Res. 6 (1958) 244-251"
    basis = "its definition; the citation is recalled"

    def step(self, search: Search) -> None:
        self.x = search.random_points()
        self.y = search.evaluate(self.x)
