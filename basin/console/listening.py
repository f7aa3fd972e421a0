"""Where the console listens: on loopback, and on the one address that a witness is to use."""

import errno
import socket
from contextlib import ExitStack

from basin.console.gate import LOOPBACK, Keys, new_token
from survival import InputError


def listen(stack: ExitStack, port: int, witness_host: str | None) -> tuple[Keys, list[socket.socket]]:
    """With port 0, the system picks a free one."""
    sockets = [stack.enter_context(_bound(LOOPBACK, port))]
    port = sockets[0].getsockname()[1]
    if witness_host is None:
        return Keys(port=port, control=new_token()), sockets
    if (address := _address_of(witness_host)) != LOOPBACK:
        sockets.append(stack.enter_context(_bound(address, port)))
    return Keys(port=port, control=new_token(), witness=new_token(), witness_host=witness_host), sockets


def _address_of(host: str) -> str:
    try:
        if (address := socket.gethostbyname(host)) != "0.0.0.0":
            return address
    except (OSError, ValueError):
        pass
    raise _not_this_computer(host)


def _bound(address: str, port: int) -> socket.socket:
    try:
        return socket.create_server((address, port))
    except OSError as error:
        if error.errno == errno.EADDRNOTAVAIL:
            raise _not_this_computer(address) from None
        why = "is in use, perhaps by another console" if error.errno == errno.EADDRINUSE else "is not allowed here"
        raise InputError(f"port {port} {why}: choose another with --port") from None


def _not_this_computer(host: str) -> InputError:
    return InputError(f"--witness-view needs this computer's own name or IPv4 address on the network, not '{host}'")
