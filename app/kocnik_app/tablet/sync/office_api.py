"""Requests to the office. Anything but a well-formed answer is a `NoAnswerError`."""

from typing import TypeVar

from pydantic import ValidationError

from kocnik.wire.protocol import Message
from kocnik_app.tablet.platform.browser import Browser

A = TypeVar("A", bound=Message)

TIMEOUT_S = 20
SLOWEST_UPLOAD_BYTES_PER_S = 10_000
LONGEST_RETRY_AFTER_S = 3600


class NoAnswerError(Exception):
    """`status` is None where the office was not reached: no network, or a captive portal."""

    def __init__(self, status: int | None = None, retry_after_s: int = 0) -> None:
        super().__init__(status)
        self.status = status
        self.retry_after_s = retry_after_s


async def ask_office(
    browser: Browser,
    path: str,
    answer: type[A],
    message: Message | bytes | None = None,
    token: str = "",
) -> A:
    headers = {"Authorization": f"Bearer {token}"} if token else {}
    body = None
    if isinstance(message, bytes):
        headers["Content-Type"], body = "application/octet-stream", message
    elif message is not None:
        headers["Content-Type"] = "application/json"
        body = message.model_dump_json().encode()
    timeout_s = TIMEOUT_S + len(body or b"") / SLOWEST_UPLOAD_BYTES_PER_S
    reply = await browser.request(f"api/{path}", headers, body, timeout_s)
    if reply is None:
        raise NoAnswerError
    if not 200 <= reply.status < 300:
        wait_s = int(reply.retry_after[:9]) if reply.retry_after.isdecimal() else 0
        raise NoAnswerError(reply.status, min(wait_s, LONGEST_RETRY_AFTER_S))
    try:
        return answer.model_validate_json(reply.body)
    except ValidationError:
        raise NoAnswerError from None
