"""One installation: its database, and the `semweb` processes that are running on it."""

import os
import re
import subprocess
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

import psutil
import requests

from benchmarks.harness.semo import url_of_a_service_that_is_down
from benchmarks.harness.servers import free_port, wait_until

CHECKOUT = Path(__file__).resolve().parents[2]


class Site:
    """Leaving the `with` block kills every process that it started."""

    def __init__(
        self,
        folder: Path,
        settings: Mapping[str, str] | None = None,
        command: Sequence[str] = (sys.executable, str(CHECKOUT / "manage.py")),
    ) -> None:
        self.folder, self.command = folder, list(command)
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        # None of the caller's own settings, which may name a database that matters.
        foreign = ("SEMWEB_", "DJANGO_", "DATABASE_URL", "REDIS_URL", "PYTHONPATH")
        self.env = {name: text for name, text in os.environ.items() if not name.startswith(foreign)}
        self.env.pop("PYTHONDONTWRITEBYTECODE", None)  # Each process would compile everything.
        self.env["SEMWEB_SEMO_URL"] = url_of_a_service_that_is_down()
        self.env |= {"SEMWEB_DATA_DIR": str(folder / "data"), **(settings or {})}
        self._processes: list[psutil.Popen] = []
        self._log = folder / "output.log"
        folder.mkdir(parents=True, exist_ok=True)
        self._log.touch()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for process in self._processes:
            with suppress(psutil.NoSuchProcess):
                for member in [process, *process.children(recursive=True)]:
                    with suppress(psutil.NoSuchProcess):
                        member.kill()
            process.wait()

    @property
    def output(self) -> str:
        """All that the started processes have printed and logged."""
        return self._log.read_text(encoding="utf-8")

    def call(self, *words: str | Path, status: int = 0) -> subprocess.CompletedProcess[str]:
        command = [*self.command, *map(str, words)]
        done = subprocess.run(
            command, env=self.env, cwd=self.folder, capture_output=True, text=True, timeout=600
        )
        if done.returncode != status:
            raise RuntimeError(f"{words} ended with {done.returncode}:\n{done.stderr}")
        return done

    def seed(self, days: int, batch_solver: str | None = None) -> None:
        """Store synthetic all-island days. The database must have been made."""
        code = f"import benchmarks.harness.seeding as s; s.store_days({days}, {batch_solver!r})"
        self.call("django", "shell", "--no-imports", "--command", code)

    def start(self, *words: str, **settings: str) -> psutil.Popen:
        with self._log.open("ab") as log:
            process = psutil.Popen(
                [*self.command, *words],
                env=self.env | settings,
                cwd=self.folder,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,  # So that a test can press Ctrl-C on it alone.
            )
        self._processes.append(process)
        return process

    def serve(self, *flags: str) -> psutil.Popen:
        server = self.start("serve", "--port", str(self.port), *flags)

        def ready() -> bool:
            if server.poll() is not None:
                raise RuntimeError(f"The server stopped:\n{self.output}")
            with suppress(requests.RequestException):
                return self.session().get(f"{self.url}/healthz", timeout=5).ok
            return False

        wait_until(ready, "the server", 300)
        return server

    def session(self) -> requests.Session:
        session = requests.Session()
        session.trust_env = False  # No proxy: these requests stay on loopback.
        return session

    def sign_in(self, link: str | None = None) -> requests.Session:
        """A browser's session, which the API accepts too. By default, the first admin's."""
        session = self.session()
        link = link or re.findall(r"http\S+sesame=\S+", self.output)[-1]
        session.get(link, timeout=60).raise_for_status()
        form = {"csrfmiddlewaretoken": session.cookies["csrftoken"]}
        session.post(link, form, allow_redirects=False, timeout=60).raise_for_status()
        session.headers["X-CSRFToken"] = str(session.cookies["csrftoken"])
        return session

    def ask(self, session: requests.Session, path: str, body: Any = None) -> Any:
        """The API's answer to a GET, or to a POST of `body`."""
        method = "GET" if body is None else "POST"
        response = session.request(method, f"{self.url}/api/v1/{path}", json=body, timeout=120)
        if not response.ok:
            raise RuntimeError(f"{method} {path} got {response.status_code}: {response.text}")
        return response.json()
