from whalebench.algorithms.parameters import Partner
from whalebench.algorithms.whales.moves import whale_move
from whalebench.engine import Algorithm, Search


class WOA(Algorithm):
    """Whale optimization algorithm.

    All whales move at once, and every move is accepted. An exploring whale draws a `partner` for
    each `coordinate`, as the authors' code does, or follows one `whale`, as their paper prints.
    """

    citation = "Mirjalili and Lewis, Adv. Eng. Softw. 95 (2016) 51-67"
    basis = "authors' code"

    partner: Partner = "coordinate"

    def step(self, search: Search) -> None:
        self.x = whale_move(search, self.x, self.partner)
        self.y = search.evaluate(self.x)
