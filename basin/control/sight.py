"""What the thread that controls the tank leaves out for a screen to look at. Control never depends on it."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from basin.control.states import State

if TYPE_CHECKING:
    from basin.control.feeds import Feeds
    from basin.control.take import Take
    from basin.virtual.tank import VirtualTank


@dataclass(frozen=True, eq=False, kw_only=True)
class Sight:
    """It is replaced whole, so that another thread sees one moment. Without a `take`, nothing is being recorded.

    The `feeds` are those of the recording if `is_recorded`, and else a look at still water. On their clock, the drive
    began at `start_s` and began to fade at `stopped_s`. `extension_s` is how far past its window the run is to go on.
    """

    simulated: bool = False
    tank: "VirtualTank | None" = None
    feeds: "Feeds | None" = None
    is_recorded: bool = False
    take: "Take | None" = None
    name: str = ""
    state: State | None = None
    start_s: float = math.inf
    stopped_s: float = math.inf
    extension_s: float = 0.0
