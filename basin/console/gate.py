"""Who may ask what. Every request passes here first, for a page, a script, a file or the websocket."""

import ipaddress
import secrets
from dataclasses import dataclass

from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from starlette.websockets import WebSocketClose

LOOPBACK = "127.0.0.1"
IN_CONTROL = "basin.in_control"
# The framework compiles its templates in the browser. Nothing may come from, or go to, any other place.
_POLICY = (
    "default-src 'self' 'unsafe-inline' 'unsafe-eval'; img-src 'self' data:; object-src 'none'; base-uri 'none'; "
    "form-action 'none'; frame-ancestors 'none'"
)
_HEADERS = [
    (b"content-security-policy", _POLICY.encode()),
    (b"referrer-policy", b"same-origin"),
    (b"x-content-type-options", b"nosniff"),
]


def new_token() -> str:
    return secrets.token_urlsafe(24)


@dataclass(frozen=True, kw_only=True)
class Keys:
    """A token is the first part of every path. It is in no cookie, which any other server on this computer would get.

    There is a `witness` token only with a `witness_host`, by which the network knows this computer.
    """

    port: int
    control: str
    witness: str | None = None
    witness_host: str | None = None

    @property
    def url(self) -> str:
        return f"http://{LOOPBACK}:{self.port}/{self.control}/"

    @property
    def witness_url(self) -> str | None:
        return self.witness and f"http://{self.witness_host}:{self.port}/{self.witness}/"

    @property
    def hosts(self) -> set[str]:
        names = {LOOPBACK, "localhost", (self.witness_host or LOOPBACK).lower()}
        return {f"{name}:{self.port}" for name in names} | (names if self.port == 80 else set())


class Gate:
    def __init__(self, app: ASGIApp, keys: Keys) -> None:
        self._app, self._keys = app, keys

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self._app(scope, receive, send)
        token = "".join(scope["path"].split("/")[1:2])
        in_control = _same(token, self._keys.control) and _is_local(scope)
        if refusal := self._refusal(scope, in_control, _same(token, self._keys.witness)):
            refuse = WebSocketClose(1008) if scope["type"] == "websocket" else PlainTextResponse(refusal, 403)
            return await refuse(scope, receive, send)

        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message.get("headers", ()), *_HEADERS]
            await send(message)

        headers = [pair for pair in scope["headers"] if not pair[0].startswith(b"x-forwarded-")]
        await self._app(
            {**scope, "root_path": f"/{token}", "headers": headers, IN_CONTROL: in_control}, receive, send_guarded
        )

    def _refusal(self, scope: Scope, in_control: bool, is_witness: bool) -> str | None:
        hosts, origins = (
            [value.decode("latin-1").lower() for name, value in scope["headers"] if name == wanted]
            for wanted in (b"host", b"origin")
        )
        if len(hosts) != 1 or hosts[0] not in self._keys.hosts:
            return "The console is not known by that name."
        # A browser names the page that opens a websocket, always.
        if (origins or scope["type"] == "websocket") and origins != [f"http://{hosts[0]}"]:
            return "Another site's page may not use the console."
        if not (in_control or is_witness):
            return "Open the whole address that basin console printed. It is new each time the console starts."
        if not in_control and scope.get("method", "GET") not in ("GET", "HEAD"):
            return "This view is read-only."
        return None


def _same(given: str, token: str | None) -> bool:
    return token is not None and secrets.compare_digest(given.encode(errors="replace"), token.encode())


def _is_local(scope: Scope) -> bool:
    """The operator must be at this computer, even if the control token has got out."""
    return bool(scope.get("client")) and ipaddress.ip_address(scope["client"][0]).is_loopback
