"""Patient, bounded requests to one address, from any number of threads."""

import os
import ssl
import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from email.utils import parsedate_to_datetime
from http import HTTPStatus
from typing import TypeVar

import httpx
import tenacity
import truststore

from pricing.fetching.catalogue import SEMO_URL
from scheduler.errors import InputError
from scheduler.tables.limits import MEGABYTE, Limits, over_limit

_PROXY_VARIABLES = ("https_proxy", "http_proxy", "all_proxy", "no_proxy")
_MOST_REDIRECTS = 3

Parsed = TypeVar("Parsed")


@dataclass(frozen=True)
class Patience:
    in_flight: int = 4
    attempts: int = 5
    first_wait_seconds: float = 0.5  # Doubles with each attempt.
    longest_wait_seconds: float = 300  # A longer Retry-After ends the fetch.
    silence_seconds: float = 30
    reply_seconds: float = 300
    failures_in_a_row: int = 20


PATIENCE = Patience()


class ReplyError(Exception):
    """No usable reply, and asking again would not help. The message is a sentence."""


class NotFoundError(ReplyError):
    pass


class PassingError(ReplyError):
    """Worth another attempt."""


class ServiceDownError(Exception):
    """No request is worth making for now."""


class Connection:
    def __init__(self, base_url: str, patience: Patience | None = None) -> None:
        self.patience = patience or PATIENCE
        self._base = _base_url(base_url)
        self._most_bytes = Limits.current().file_mb * MEGABYTE
        self._client = _client(self._base, self.patience.silence_seconds)
        self._stopped = threading.Event()
        self._why_stopped = "The fetch was stopped."
        self._paused_until = 0.0
        self._has_answered = False
        self._failures = 0

    def stop(self) -> None:
        """Make the requests that are waiting give up."""
        self._stopped.set()

    def close(self) -> None:
        self._client.close()

    def get(
        self,
        path: str,
        parse: Callable[[bytes], Parsed],
        query: Mapping[str, str | int] | None = None,
    ) -> Parsed:
        """`parse` raises PassingError for a reply that is damaged."""
        patience = self.patience
        first_wait = patience.first_wait_seconds
        retrying = tenacity.Retrying(
            retry=tenacity.retry_if_exception_type(PassingError),
            stop=tenacity.stop_after_attempt(patience.attempts),
            wait=tenacity.wait_exponential(first_wait) + tenacity.wait_random(0, first_wait / 2),
            sleep=self._sleep,
            reraise=True,
        )
        try:
            parsed = retrying(lambda: parse(self._attempt(path, query)))
        except PassingError as error:
            self._failures += 1
            if not self._has_answered or self._failures >= patience.failures_in_a_row:
                raise self._give_up(f"The report service is not answering. {error}") from None
            raise ReplyError(f"{error} It was tried {patience.attempts} times.") from None
        self._failures = 0
        return parsed

    def _give_up(self, why: str) -> ServiceDownError:
        self._why_stopped = why
        self.stop()
        return ServiceDownError(why)

    def _sleep(self, seconds: float) -> None:
        if self._stopped.wait(max(seconds, 0)):
            raise ServiceDownError(self._why_stopped)

    def _attempt(self, path: str, query: Mapping[str, str | int] | None) -> bytes:
        self._sleep(self._paused_until - time.monotonic())
        request = self._client.build_request("GET", path, params=query)
        try:
            for _ in range(_MOST_REDIRECTS + 1):
                response = self._client.send(request, stream=True)
                self._has_answered = True
                try:
                    if response.next_request is None:
                        return self._content(response)
                finally:
                    response.close()
                request = response.next_request
                if _origin(request.url) != _origin(self._base):
                    raise ReplyError("The reply leads to another host, so it was not followed.")
        except httpx.TimeoutException:
            seconds = self.patience.silence_seconds
            raise PassingError(f"Nothing came for {seconds:g} seconds.") from None
        except (httpx.ConnectError, httpx.ProxyError) as error:
            if _is_untrusted(error):
                raise self._give_up(
                    f"The certificate of {self._base.host} is not trusted: {error}. If your office "
                    "has its own authority, add it to the system's, or name it in SSL_CERT_FILE."
                ) from None
            raise PassingError(f"No connection to {self._base.host}: {error}.") from None
        except httpx.RequestError:
            raise PassingError("The reply was cut off or damaged.") from None
        except (httpx.InvalidURL, UnicodeError):
            raise ReplyError("The reply leads to an address that is not valid.") from None
        raise ReplyError("The reply was redirected too many times.")

    def _content(self, response: httpx.Response) -> bytes:
        status = response.status_code
        if status == HTTPStatus.NOT_FOUND:
            raise NotFoundError("The service answered 404: it has no such address.")
        if status == HTTPStatus.TOO_MANY_REQUESTS or response.is_server_error:
            self._pause(_seconds_in(response.headers.get("Retry-After", "")))
            raise PassingError(f"The service answered {status}.")
        if status != HTTPStatus.OK:
            raise ReplyError(f"The service answered {status}.")
        content, deadline = bytearray(), time.monotonic() + self.patience.reply_seconds
        for piece in response.iter_bytes():
            content += piece
            self._sleep(0)
            if len(content) > self._most_bytes:
                raise ReplyError(over_limit("file_mb", "The reply is too large"))
            if time.monotonic() > deadline:
                raise PassingError(f"The reply took over {self.patience.reply_seconds:g} seconds.")
        return bytes(content)

    def _pause(self, seconds: float) -> None:
        """For every thread, since it is all of our requests that the service wants fewer of."""
        if seconds > self.patience.longest_wait_seconds:
            raise self._give_up(f"The report service asks us to wait {seconds:,.0f} seconds.")
        self._paused_until = max(self._paused_until, time.monotonic() + seconds)


def _client(base: httpx.URL, silence_seconds: float) -> httpx.Client:
    try:
        return httpx.Client(
            base_url=base,
            headers={"User-Agent": "semweb"},
            timeout=silence_seconds,
            verify=_certificates(),
            # A proxy cannot reach this machine's own addresses.
            trust_env=base.host not in ("127.0.0.1", "localhost", "::1"),
        )
    except (ValueError, ImportError, httpx.InvalidURL):
        # Not its value, which may hold a password.
        names = " or ".join(name for name in os.environ if name.lower() in _PROXY_VARIABLES)
        raise InputError(
            f"The proxy setting {names or 'of this system'} cannot be used. "
            "A proxy's address is like http://proxy.example:8080."
        ) from None


def _certificates() -> ssl.SSLContext:
    """The system's, among which an office keeps its own authority, and any that are named."""
    context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    if named := os.environ.get("SSL_CERT_FILE"):
        try:
            context.load_verify_locations(named)
        except OSError:
            raise InputError(f"SSL_CERT_FILE names {named}, which holds no certificate.") from None
    return context


def _base_url(text: str) -> httpx.URL:
    try:
        url = httpx.URL(text)
        if url.scheme in ("http", "https") and url.host and not url.query:
            return url
    except (httpx.InvalidURL, UnicodeError):
        pass
    raise InputError(f"The report service's address must be like {SEMO_URL}.")


def _is_untrusted(error: BaseException | None) -> bool:
    while error and not isinstance(error, ssl.SSLCertVerificationError):
        error = error.__cause__ or error.__context__
    return error is not None


def _origin(url: httpx.URL) -> tuple[object, ...]:
    return url.scheme, url.raw_host, url.port


def _seconds_in(retry_after: str) -> float:
    """The header gives either seconds or a date."""
    if retry_after.replace(".", "", 1).isdecimal():
        return float(retry_after)
    try:
        return parsedate_to_datetime(retry_after).timestamp() - time.time()
    except (ValueError, OverflowError):
        return 0
