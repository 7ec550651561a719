"""Throwaway PostgreSQL and Redis servers, each on a free port of 127.0.0.1."""

import os
import shutil
import socket
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Self, TypeVar

import redis

T = TypeVar("T")


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


def wait_until(condition: Callable[[], T | None], what: str, seconds: float = 90) -> T:
    """The condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Waited {seconds:g} s for {what}.")
        time.sleep(0.05)
    return value


def postgresql_folder() -> Path | None:
    """Where the server's programs are. Debian keeps them off the PATH."""
    found = shutil.which("initdb") or max(
        Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None
    )
    return Path(found).resolve().parent if found else None


def servers_installed() -> bool:
    return bool(postgresql_folder() and shutil.which("redis-server"))


class PostgreSQL:
    def __init__(self, *, durable: bool = False) -> None:
        """Without `durable`, writes outlive the server's crash but not the machine's."""
        self._port = free_port()
        self._durable = durable
        # The server refuses to run as root.
        self._user = "nobody" if hasattr(os, "geteuid") and os.geteuid() == 0 else None
        self.url = f"postgres://semweb@127.0.0.1:{self._port}/postgres"

    def __enter__(self) -> Self:
        self._folder = Path(tempfile.mkdtemp(prefix="semweb-postgresql-"))
        if self._user:
            shutil.chown(self._folder, self._user)
        self._call("initdb", "-U", "semweb", "-A", "trust", "-E", "UTF8", "--locale=C", "-N")
        with (self._folder / "data" / "postgresql.conf").open("a") as settings:
            print(f"port={self._port}\nlisten_addresses='127.0.0.1'", file=settings)
            print(f"unix_socket_directories=''\nfsync={self._durable}", file=settings)
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        if (self._folder / "data" / "postmaster.pid").exists():
            self.crash()
        shutil.rmtree(self._folder)

    def start(self) -> None:
        self._call("pg_ctl", "start", "--wait", "--log=server.log")

    def crash(self) -> None:
        """Stop with no checkpoint and no goodbye to clients."""
        self._call("pg_ctl", "stop", "--wait", "--mode=immediate")

    def _call(self, program: str, *words: str) -> None:
        command = [f"{postgresql_folder()}/{program}", "-D", "data", *words]
        subprocess.run(
            command, cwd=self._folder, user=self._user, stdout=subprocess.DEVNULL, check=True
        )


class Redis:
    """Keeps nothing on disk, so it always starts empty."""

    def __init__(self) -> None:
        self._port = free_port()
        self.url = f"redis://127.0.0.1:{self._port}/0"

    def __enter__(self) -> Self:
        self._folder = tempfile.mkdtemp(prefix="semweb-redis-")
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.crash()
        shutil.rmtree(self._folder)

    def start(self) -> None:
        command = ["redis-server", "--bind", "127.0.0.1", "--port", str(self._port), "--save", ""]
        self._process = subprocess.Popen(command, cwd=self._folder, stdout=subprocess.DEVNULL)
        wait_until(self._answers, "Redis to start")

    def crash(self) -> None:
        self._process.kill()
        self._process.wait()

    def _answers(self) -> bool:
        try:
            with redis.Redis.from_url(self.url) as client:
                return bool(client.ping())
        except redis.ConnectionError:
            return False
