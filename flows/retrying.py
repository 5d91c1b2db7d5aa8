"""Repeats a request that Prefect's server turned away because SQLite was busy.

The server rolls such a request back and answers 503. Prefect's client then tries again, but a click
in the UI would fail.
"""

import asyncio
from http import HTTPStatus

from starlette.types import ASGIApp, Message, Receive, Scope, Send

#: Seconds to wait before each further try.
_PAUSES = (0.02, 0.05, 0.1, 0.2, 0.4)


class Retrying:
    """An ASGI application around another. The last try's answer is passed on, whatever it is."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        """Serve one connection."""
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        request = [await receive()]
        while request[-1].get("more_body"):
            request.append(await receive())
        for pause in _PAUSES:
            if await self._is_served(dict(scope), _replay(request, receive), send):
                return None
            await asyncio.sleep(pause)
        return await self._app(scope, _replay(request, receive), send)

    async def _is_served(self, scope: Scope, receive: Receive, send: Send) -> bool:
        is_busy = False

        async def unless_busy(message: Message) -> None:
            nonlocal is_busy
            is_busy = is_busy or message.get("status") == HTTPStatus.SERVICE_UNAVAILABLE
            if not is_busy:
                await send(message)

        try:
            await self._app(scope, receive, unless_busy)
        except Exception:  # Starlette raises the error again once it has answered
            if not is_busy:
                raise
        return not is_busy


def _replay(request: list[Message], receive: Receive) -> Receive:
    messages = iter(request)

    async def again() -> Message:
        return next(messages, None) or await receive()

    return again
