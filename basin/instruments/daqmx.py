"""What NI-DAQmx's input and output have in common."""

from collections.abc import Iterator
from contextlib import contextmanager

import nidaqmx

from basin.instruments.setups import SIMULATED

OVERFLOW, UNDERFLOW = (-200279, -200361), (-200290, -200621, -200018)


@contextmanager
def faults_as(fault: type[Exception], name: str) -> Iterator[None]:
    try:
        yield
    except nidaqmx.errors.Error as error:
        code = getattr(error, "error_code", 0)
        if code in OVERFLOW:
            raise fault(f"{name} has overflowed and stopped sampling (error {code})") from error
        if code in UNDERFLOW:
            raise fault(f"{name} ran out of samples, and holds its last voltage (error {code})") from error
        raise fault(f"{name}: {' '.join(str(error).split())[:300]}") from error


def identity_of(task: nidaqmx.Task) -> str:
    """NI's own simulated devices give a plausible signal, and must not pass for real ones."""
    return "; ".join(
        f"National Instruments,{each.product_type},{SIMULATED if each.is_simulated else format(each.serial_num, 'X')}"
        for each in task.devices
    )
