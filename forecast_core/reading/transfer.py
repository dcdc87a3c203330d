"""Get one file over HTTP, trying again where that can help, and saying why where it cannot."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from forecast_core.errors import InputError
from forecast_core.reading.recognise.limits import MAX_BYTES

if TYPE_CHECKING:
    import requests

TIMEOUT_SECONDS = 10
BACK_OFF_SECONDS = (1, 2, 4)  # the waits between tries
LONGEST_WAIT_SECONDS = 120  # a server that asks for more is not waited for
_TRANSIENT_STATUSES = (408, 425, 429, 500, 502, 503, 504)
_ABSENT_STATUSES = (404, 410)
_PORTAL_STATUS = 511
_PORTAL = "a web page came in its place, such as a network's sign-in page. Sign in with a browser, then try again"


class Absent(InputError):
    """There is no such file at the source, which may still have the others."""


class Unreachable(InputError):
    """The source cannot be used for now, so asking it for other files would be no use."""


class _Transient(Exception):
    """A failure that another try may not meet."""

    def __init__(self, cause: str, retry_after: float = 0) -> None:
        self.cause, self.retry_after = cause, retry_after


def get(url: str, name: str, on_wait: Callable[[str], object]) -> bytes:
    """The whole reply. `on_wait` is told of each wait before it starts.

    urllib3's `Retry` cannot run this loop: it is done once the headers arrive, so it misses a reply that is cut short.
    """
    failed, waits = f"'{name}' could not be downloaded from {url}", list(BACK_OFF_SECONDS)
    while True:
        try:
            return _get_once(url)
        except InputError as error:
            raise type(error)(f"{failed}: {error}.") from None
        except _Transient as failure:
            if failure.retry_after > LONGEST_WAIT_SECONDS:
                wait = f"{failure.retry_after / 60:,.0f} minutes"
                raise Unreachable(f"{failed}: {failure.cause}, and asks for a wait of at least {wait}.") from None
            if not waits:
                raise Unreachable(f"{failed} in {len(BACK_OFF_SECONDS) + 1} tries: {failure.cause}.") from None
            seconds = max(waits.pop(0), failure.retry_after)
            on_wait(f"{name}: {failure.cause}. Trying again in {seconds:.0f} s.")
            time.sleep(seconds)


def _get_once(url: str) -> bytes:
    import requests
    from requests import exceptions

    try:
        with requests.get(url, timeout=TIMEOUT_SECONDS, stream=True) as response:
            _check_status(response)
            content = _body(response)
    except exceptions.SSLError as error:
        if "CERTIFICATE_VERIFY_FAILED" not in str(error):
            raise Unreachable("the secure (TLS) connection could not be set up") from None
        raise Unreachable(
            "the server's TLS certificate could not be verified. Check this computer's date. If your network "
            "inspects secure traffic, name its certificate file in REQUESTS_CA_BUNDLE"
        ) from None
    except exceptions.ProxyError:
        raise Unreachable("the proxy server could not be reached, or refused the request") from None
    except exceptions.Timeout:
        raise _Transient(f"there was no answer in {TIMEOUT_SECONDS} seconds") from None
    except exceptions.ConnectionError:
        raise _Transient("the connection failed") from None
    except exceptions.TooManyRedirects:
        raise Unreachable("the server kept redirecting the request") from None
    except ValueError as error:
        if isinstance(error, InputError):
            raise
        raise Unreachable("that is not a web address") from None
    except OSError as error:
        raise Unreachable(str(error).rstrip(".")) from None
    if content.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
        raise Unreachable(_PORTAL)
    return content


def _check_status(response: requests.Response) -> None:
    status = response.status_code
    answered = f"the server answered {status}"
    if status in _TRANSIENT_STATUSES:
        raise _Transient(f"{answered} (too many requests)" if status == 429 else answered, _retry_after(response))
    if status in _ABSENT_STATUSES:
        raise Absent(answered)
    if status == _PORTAL_STATUS:
        raise Unreachable(_PORTAL)
    if status != 200:
        raise InputError(answered)


def _body(response: requests.Response) -> bytes:
    content = bytearray()
    try:
        for chunk in response.iter_content(2**16):
            content += chunk
            if len(content) > MAX_BYTES:
                raise InputError(f"the reply is larger than {MAX_BYTES >> 20} MB")
    except OSError:
        raise _Transient("the reply was cut short") from None
    return bytes(content)


def _retry_after(response: requests.Response) -> float:
    """The seconds that the server asks for, as a number or as a date. 0 if it does not say."""
    from urllib3.exceptions import InvalidHeader
    from urllib3.util import Retry

    try:
        return Retry().get_retry_after(response.raw) or 0
    except InvalidHeader:
        return 0
