"""Which stages of a recipe a run is asked for."""

import difflib
from collections.abc import Sequence
from dataclasses import dataclass

from cascade.errors import CascadeError
from cascade.pipeline.keys import split_need
from cascade.pipeline.stage import Stage


@dataclass(frozen=True)
class Selection:
    """``--only``, ``--from``, ``--until`` and ``--force``."""

    only: str = ""
    start: str = ""
    until: str = ""
    force: bool = False

    def chosen(self, stages: Sequence[Stage]) -> list[Stage]:
        """The stages that may do work, in run order."""
        if self.only and (self.start or self.until):
            raise CascadeError("--only names one stage. Leave out --from and --until.")
        names = [stage.name for stage in stages]
        first = _position(self.only or self.start or names[0], names)
        last = _position(self.only or self.until or names[-1], names)
        if first > last:
            raise CascadeError(f"{self.start} comes after {self.until}. Swap --from and --until.")
        return list(stages[first : last + 1])

    def visited(self, stages: Sequence[Stage]) -> list[Stage]:
        """The chosen stages, after the earlier ones whose stored outputs they rest on."""
        wanted = {stage.name for stage in self.chosen(stages)}
        for stage in reversed(stages):
            if stage.name in wanted:
                wanted.update(split_need(need)[0] for need in stage.needs)
        return [stage for stage in stages if stage.name in wanted]


def _position(name: str, names: list[str]) -> int:
    if name not in names:
        guess = "".join(f"Did you mean {n}? " for n in difflib.get_close_matches(name, names, n=1))
        raise CascadeError(f"This recipe has no stage {name}. {guess}It has: {', '.join(names)}.")
    return names.index(name)
