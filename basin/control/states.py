"""The states that every recording goes through. Once the flap may have moved, each path leads through RAMP_DOWN."""

from enum import StrEnum, auto


class State(StrEnum):
    CHECKS = "checks"
    CALM = "waiting for calm water"
    ZERO = "zero"
    GO = "waiting for go"
    STILL = "still water"
    RAMP = "ramp"
    RUN = "run"
    RAMP_DOWN = "ramp down"
    RUN_OUT = "last waves"
    FINISH = "finish"
    DONE = "done"


class Event(StrEnum):
    NEXT = auto()
    AGAIN = auto()  # the operator wants another look at the still water
    END = auto()  # by the criteria: stationary, out of time, capsized, or at the end of the drift range
    FAULT = auto()  # any exception, and the operator's stop


TABLE = {
    State.CHECKS: {Event.NEXT: State.CALM, Event.FAULT: State.DONE},
    State.CALM: {Event.NEXT: State.ZERO, Event.FAULT: State.DONE},
    State.ZERO: {Event.NEXT: State.GO, Event.FAULT: State.DONE},
    State.GO: {Event.NEXT: State.STILL, Event.AGAIN: State.CALM, Event.FAULT: State.DONE},
    State.STILL: {Event.NEXT: State.RAMP, Event.FAULT: State.RAMP_DOWN},
    State.RAMP: {Event.NEXT: State.RUN, Event.END: State.RAMP_DOWN, Event.FAULT: State.RAMP_DOWN},
    State.RUN: {Event.NEXT: State.RAMP_DOWN, Event.END: State.RAMP_DOWN, Event.FAULT: State.RAMP_DOWN},
    State.RAMP_DOWN: {Event.NEXT: State.RUN_OUT, Event.FAULT: State.RUN_OUT},
    State.RUN_OUT: {Event.NEXT: State.FINISH, Event.FAULT: State.FINISH},
    State.FINISH: {Event.NEXT: State.DONE, Event.FAULT: State.DONE},
}
