"""A SCPI conversation that fails loudly and never takes an old answer for a new one."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import cast

import pyvisa
from pyvisa import rname
from pyvisa.resources import MessageBasedResource

from basin.instruments.setups import Setup

TIMEOUT_S = 3.0
PIECE_BYTES = 32_768  # NI-VISA sockets have failed on writes above 46 kB
_NO_ERROR = re.compile(r"\s*\+?0\s*,")


class Link:
    """To one configured address; nothing is ever searched for. Faults are raised as `fault`."""

    def __init__(self, setup: Setup, *, what: str, models: str, fault: type[Exception]) -> None:
        self._address = address = str(rname.parse_resource_name(setup.address))
        self._library, self._fault = str(setup.options.get("visa_library", "")), fault
        self._name = f"the {what} at {address}"
        self._is_socket = address.upper().endswith("::SOCKET")
        self._resource: MessageBasedResource | None = None
        self.identity = self.ask("*IDN?")  # opening a socket succeeds with nobody listening
        if not re.search(rf"^[^,]*,\s*({models})", self.identity):
            self.close()
            raise self.fault(f"is not the instrument that its driver is for: it says '{self.identity[:80]}'")

    def fault(self, message: str) -> Exception:
        return self._fault(f"{self._name} {message}")

    def ask(self, query: str) -> str:
        with self._exchange(query) as resource:
            return resource.query(query).strip()

    def number(self, query: str) -> float:
        answer = self.ask(query)
        try:
            return float(answer)
        except ValueError:
            self.close()
            raise self.fault(f"answers {query} with '{answer[:40]}', which is not a number") from None

    def tell(self, command: str, block: bytes | None = None) -> None:
        """Send a command, with a definite-length block if there is one, and raise if it is refused."""
        message = command.encode("ascii")
        if block is not None:
            message += f"#{len(str(len(block)))}{len(block)}".encode() + block
        message += b"\n"
        with self._exchange(command) as resource:
            if self._is_socket:
                message += b"SYST:ERR?\n"  # in the same packet: a second small one would wait 40 ms
                for start in range(0, len(message), PIECE_BYTES):
                    resource.write_raw(message[start : start + PIECE_BYTES])
                answer = resource.read()
            else:
                resource.write_raw(message)
                answer = resource.query("SYST:ERR?")
        if not _NO_ERROR.match(answer):
            raise self.fault(f"refused '{command}': {answer.strip()[:120]}")

    def require_no_error(self) -> None:
        if not _NO_ERROR.match(answer := self.ask("SYST:ERR?")):
            raise self.fault(f"reports the error {answer[:120]}")

    def block(self, query: str) -> bytes:
        """A definite-length block, of as many bytes as its header says."""
        with self._exchange(query) as resource:
            resource.write(query)
            start = resource.read_bytes(2)
            if start[:1] != b"#":
                raise ValueError("the answer is not a block")
            length = int(resource.read_bytes(int(start[1:])))
            with resource.read_termination_context(""):  # or each line feed among the samples would end a read
                return resource.read_bytes(length + 1)[:-1]

    def close(self) -> None:
        resource, self._resource = self._resource, None
        if resource is not None:
            with suppress(pyvisa.Error, OSError):
                resource.close()

    @contextmanager
    def _exchange(self, message: str) -> Iterator[MessageBasedResource]:
        """After a broken exchange a late answer may still come, so the next one gets a new connection."""
        try:
            if self._resource is None:
                self._resource = self._open()
            yield self._resource
        except BaseException as error:
            self.close()
            if isinstance(error, Exception):  # pyvisa-py raises OSError, ValueError and plain Exception too
                reason = " ".join(str(error).split())
                raise self.fault(f"does not answer {message} ({reason}); check its address, cable and power") from error
            raise

    def _open(self) -> MessageBasedResource:
        resource = pyvisa.ResourceManager(self._library).open_resource(
            self._address,
            open_timeout=round(TIMEOUT_S * 1000),
            timeout=round(TIMEOUT_S * 1000),
            read_termination="\n",
            write_termination="\n",
        )
        return cast(MessageBasedResource, resource)
