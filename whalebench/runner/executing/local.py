"""Worker processes on this computer."""

from collections.abc import Generator
from functools import partial
from itertools import islice

from whalebench.phrases import count
from whalebench.runner.batches import Batch
from whalebench.runner.executing.crew import Crew
from whalebench.runner.executing.pool import News
from whalebench.runner.executing.task import execute
from whalebench.runner.planning.backlog import Backlog
from whalebench.workers import cores, pausing_with_this_process, room_for


class LocalPool:
    remote = False

    def __init__(self, workers: int | None) -> None:
        wanted = workers or cores()
        self.workers = room_for(wanted)
        self.remarks: list[str] = []
        if self.workers < wanted:
            self.remarks.append(
                f"The limit on open files allows {count(self.workers, 'worker')}, not {wanted}. "
                "Raise it with `ulimit -n` to use all."
            )

    def work_off(self, backlog: Backlog) -> Generator[News | None]:
        crew = Crew[Batch](backlog.timeout, isolated=backlog.users_code)
        with crew, pausing_with_this_process(crew.workers):
            while True:
                batches = list(islice(iter(backlog.take, None), self.workers - len(crew.busy)))
                crew.give(batches, lambda batch: partial(execute, batch.pickled()))
                if not crew.busy:
                    return
                yield from crew.news()
                yield None
