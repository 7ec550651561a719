"""A stand-in for SEMO's and SEMOpx's report services, on loopback, with faults on demand."""

import json
import random
import re
import socket
import threading
import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from datetime import date, datetime, timedelta
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any, Self
from urllib.parse import parse_qsl, urlsplit

Fault = Callable[["Handler", bytes], None]  # Answers a request, given the right answer.


@cache
def _reserved() -> socket.socket:
    bound = socket.socket()
    bound.bind(("127.0.0.1", 0))
    return bound


def url_of_a_service_that_is_down() -> str:
    """A port of our own that refuses every connection, so that no test reaches SEMO."""
    return f"http://127.0.0.1:{_reserved().getsockname()[1]}"


class StandIn(ThreadingHTTPServer):
    """Serves within a `with` block."""

    def __init__(self) -> None:
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.items: list[dict[str, Any]] = []
        self.files: dict[str, bytes] = {}
        self.page_size = 500
        self.empty_pages: set[int] = set()
        # By file name, or "list". Each request uses up one.
        self.faults: dict[str, list[Fault]] = defaultdict(list)
        self.requests: list[str] = []
        self.in_flight: set[Handler] = set()
        self.most_in_flight = 0

    def __enter__(self) -> Self:
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self.shutdown()
        self.server_close()

    def handle_error(self, request: object, client_address: object) -> None:
        """Clients hang up, and are meant to."""

    def publish(self, name: str, content: bytes, **listed: object) -> None:
        """Listed with the Date and PublishTime that the file gives, unless they are given here."""
        found = re.findall(r' (Date|PublishTime)="([^"]*)"', content[:1000].decode())
        self.items.append({"ResourceName": name, **dict(found), **listed})
        self.files[name] = content

    @property
    def downloads(self) -> list[str]:
        return [name for name in self.requests if name != "list"]

    def page(self, query: dict[str, str]) -> bytes:
        items = [
            item
            for item in self.items
            if (query.get("name") or query["ResourceName"]) in item["ResourceName"]
            and query["date_from"] <= item["Date"][:10] <= query["date_to"]
        ]
        items.sort(key=lambda item: item[query["sort_by"]], reverse=query["order_by"] == "DESC")
        size = min(int(query["page_size"]), self.page_size)
        pages = [items[start : start + size] for start in range(0, len(items), size)]
        for number in sorted(self.empty_pages):
            pages.insert(number - 1, [])
        shown = [*pages[int(query["page"]) - 1 :], []][0]
        return json.dumps({"items": shown, "pagination": {"totalPages": len(pages)}}).encode()


class Handler(BaseHTTPRequestHandler):
    server: StandIn
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self) -> None:
        server, url = self.server, urlsplit(self.path)
        is_list = url.path == "/api/v1/documents/static-reports"
        name = "list" if is_list else url.path.removeprefix("/documents/")
        server.requests.append(name)
        body = server.page(dict(parse_qsl(url.query))) if is_list else server.files.get(name)
        if body is None:
            self.reply(404)
        elif server.faults.get(name):
            with suppress(OSError):
                server.faults[name].pop(0)(self, body)
        else:
            self.reply(200, body)

    def reply(self, code: int, body: bytes = b"", headers: dict[str, str] | None = None) -> None:
        self.send_response(code)
        for name, value in {"Content-Length": str(len(body)), **(headers or {})}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *args: object, **kwargs: object) -> None:
        pass


def answer(code: int, body: bytes = b"", **headers: str) -> Fault:
    named = {name.replace("_", "-"): value for name, value in headers.items()}
    return lambda handler, _: handler.reply(code, body, named)


def slow(seconds: float) -> Fault:
    def fault(handler: Handler, body: bytes) -> None:
        server = handler.server
        server.in_flight.add(handler)
        server.most_in_flight = max(server.most_in_flight, len(server.in_flight))
        time.sleep(seconds)
        server.in_flight.discard(handler)
        handler.reply(200, body)

    return fault


def dripping(handler: Handler, body: bytes) -> None:
    handler.reply(200, b"", {"Content-Length": str(len(body))})
    for byte in body:
        handler.wfile.write(bytes([byte]))
        time.sleep(0.01)


def cut_off(handler: Handler, body: bytes) -> None:
    handler.reply(200, body[: len(body) // 2], {"Content-Length": str(len(body))})
    handler.close_connection = True


def half(handler: Handler, body: bytes) -> None:
    """Cut off where HTTP cannot tell."""
    handler.reply(200, body[: len(body) // 2])


def report(
    name: str, start: datetime, rows: list[str], published: datetime | None = None
) -> tuple[str, bytes]:
    """A synthetic file and its name, for a period of a winter's day."""
    day = (start + timedelta(hours=1)).date()
    times = f'TradeDate="{day}" StartTime="{start:%Y-%m-%dT%H:%M:%S}"'
    body = "".join(f'<{name} ROW="{n}" {times} {row}/>\n' for n, row in enumerate(rows, 1))
    published = published or start + timedelta(minutes=22)
    root = f'DatasetName="{name}" Date="{day}" PublishTime="{published:%Y-%m-%dT%H:%M:%S}"'
    text = f"<?xml version = '1.0'?>\n<OutboundData {root}>\n{body}</OutboundData>\n"
    return f"{name}_{start:%Y%m%d%H%M}.xml", text.encode()


def publish_synthetic_stacks(service: StandIn, day: date, actions: int) -> None:
    """288 files with every attribute that SEMO's have."""
    draw = random.Random(day.toordinal())
    first = datetime(day.year, day.month, day.day) - timedelta(hours=1)
    for period in range(288):
        start = first + timedelta(minutes=5 * period)
        rows = [
            f'EndTime="{start + timedelta(minutes=5):%Y-%m-%dT%H:%M:%S}" ParticipantName="PT_1" '
            f'ResourceName="GU_{draw.randrange(80)}" PBOA="{10 * rank + draw.random():.2f}" '
            f'QBOA="{draw.uniform(0.2, 5) * (1 if 2 * rank > actions else -1):.3f}" Rank="{rank}" '
            f'SoFlag="{int(draw.random() < 0.7)}" EmergencyFlag="1" '
            f'NonMarginalFlag="{int(draw.random() < 0.2)}" ImbalancePriceFlag="0" '
            'NetImbalanceVolumeTag="0" ImbalancePriceTag="0" PriceAverageReferenceTag="0" '
            'NetImbalanceVolume="3.555"'
            for rank in range(1, actions + 1)
        ]
        service.publish(*report("PUB_5MinImbalPrcSuppInfo", start, rows))
