"""One rigid body of Qualisys Track Manager (QTM) as a source, through its real-time protocol."""

import asyncio
import time
from collections.abc import Coroutine
from contextlib import suppress
from typing import Any
from xml.etree import ElementTree

import numpy as np
import qtm_rt

from acquisition import SourceError
from basin.instruments.setups import SourceSetup
from survival.inputs import suggestion

PORT = 22223
PROTOCOL = "1.19"  # older than the client's own choice, so that an older QTM answers too
PATIENCE_S = 3.0
LONGEST_SKIP_S = 10.0


def motions(positions_mm: np.ndarray, matrices: np.ndarray) -> dict[str, np.ndarray]:
    """In metres and degrees, for a body with x forward, y to port and z up, in a tank with z up.

    The order of QTM's own angles is a setting of its project, so they come from the matrix, which is sent by columns.
    """
    forward, port, up = matrices.reshape(-1, 3, 3).transpose(1, 2, 0)
    return {
        "roll": np.degrees(np.arctan2(port[2], up[2])),
        "pitch": np.degrees(np.arcsin(np.clip(forward[2], -1, 1))),
        "yaw": np.degrees(np.arctan2(forward[1], forward[0])),
        **dict(zip("xyz", positions_mm.T / 1000, strict=True)),
    }


class Qualisys:
    """A `Source`. Frames are placed by their numbers; one that is skipped, or does not show the body, is NaN."""

    def __init__(self, setup: SourceSetup) -> None:
        self._setup, self._name = setup, f"QTM at {setup.address}"
        self.volts_per_count = (1.0,) * len(setup.inputs)
        self._loop = asyncio.new_event_loop()
        self._connection: Any = None
        self._packets: list[Any] = []
        self._next = 0
        try:
            self._done(self._connect())
        except SourceError:
            self.close()
            raise

    async def _connect(self) -> None:
        host, _, port = self._setup.address.partition(":")
        self._connection = await qtm_rt.connect(host, int(port or PORT), PROTOCOL, timeout=PATIENCE_S)
        if self._connection is None:
            raise SourceError(f"{self._name} does not answer; check its address, and that QTM is running")
        version = (await self._connection.qtm_version()).decode(errors="replace")
        settings = ElementTree.fromstring(await self._connection.get_parameters(["general", "6d"]))
        bodies = [(each.text or "").strip() for each in settings.findall("The_6D/Body/Name")]
        body = str(self._setup.options.get("body", bodies[0] if len(bodies) == 1 else ""))
        if body not in bodies:
            wanted = f"has no body '{body}'" if body else 'needs options = { body = "…" }'
            raise SourceError(f"{self._name} {wanted}; {suggestion(body, bodies)}")
        self._body, self._bodies = bodies.index(body), len(bodies)
        self.rate_hz = float(settings.findtext("General/Frequency") or "")
        self.identity = f"Qualisys,{version},{body}"

    def start(self) -> None:
        self._done(self._connection.qtm_version())  # its answer follows any frame that was still on its way
        self._packets.clear()
        self._done(self._connection.stream_frames(components=["6d"], on_packet=self._packets.append))
        self._done(self._frames())
        self._next = self._packets[0].framenumber

    def read(self) -> np.ndarray:
        self._setup.clock.sleep(self._setup.block_s / 5)
        self._done(self._frames())
        numbers = np.array([packet.framenumber for packet in self._packets]) - self._next
        steps = np.diff(numbers, prepend=-1)
        sound = int(np.append((steps > 0) & (steps < LONGEST_SKIP_S * self.rate_hz), False).argmin())
        if not sound:
            raise SourceError(f"{self._name} went from frame {self._next - 1} to {self._next + numbers[0]}")
        poses = np.full((numbers[sound - 1] + 1, 12), np.nan)
        poses[numbers[:sound]] = [self._pose(packet) for packet in self._packets[:sound]]
        del self._packets[:sound]
        self._next += len(poses)
        found = motions(poses[:, :3], poses[:, 3:])
        return np.column_stack([found[str(name)] for name in self._setup.inputs])

    def _pose(self, packet: Any) -> list[float]:
        _, bodies = packet.get_6d() or (None, [])
        if len(bodies) != self._bodies:
            raise SourceError(f"{self._name} sends {len(bodies)} bodies where it had {self._bodies}")
        position, rotation = bodies[self._body]
        # A lost body is NaN; a matrix of zeros would read as upright.
        is_rotation = abs(sum(each * each for each in rotation.matrix) - 3) < 0.01
        return [*position, *rotation.matrix] if is_rotation else [np.nan] * 12

    async def _frames(self) -> None:
        """Take in all that has arrived, and wait for at least one frame."""
        count, until_s = -1, time.monotonic() + 0.1
        while count < len(self._packets) and time.monotonic() < until_s:
            count = len(self._packets)
            for _ in range(3):
                await asyncio.sleep(0)
        while not self._packets:
            if not self._connection.has_transport():
                raise SourceError(f"{self._name} has closed the connection")
            await asyncio.sleep(0.001)

    def stop(self) -> None:
        self._done(self._connection.stream_frames_stop())

    def close(self) -> None:
        if self._connection is not None and self._connection.has_transport():
            self._connection.disconnect()
            with suppress(SourceError):
                self._done(asyncio.sleep(0))
        self._loop.close()

    def _done(self, work: Coroutine[Any, Any, Any]) -> None:
        try:
            self._loop.run_until_complete(asyncio.wait_for(work, PATIENCE_S))
        except TimeoutError:
            raise SourceError(f"{self._name} has sent nothing for {PATIENCE_S:g} s; is its preview running?") from None
        except (qtm_rt.QRTCommandException, ElementTree.ParseError, OSError, ValueError, OverflowError) as error:
            raise SourceError(f"{self._name}: {error}") from None
