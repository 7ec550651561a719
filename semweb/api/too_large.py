"""The web server refuses a request that is too large before Django sees it: in the API's shape."""

import json

from django.conf import settings
from waitress.channel import HTTPChannel
from waitress.task import ErrorTask


class _Refusal(ErrorTask):
    def execute(self) -> None:
        error, path = getattr(self.request, "error", None), getattr(self.request, "path", "")
        if error is None or error.code != 413 or not path.startswith("/api/"):
            super().execute()
            return
        cause = (
            f"A request may hold {settings.MAX_REQUEST_BYTES / 10**6:g} MB, with its files. "
            "Send fewer at once, or raise SEMWEB_MAX_REQUEST_MB."
        )
        body = json.dumps({"detail": cause}).encode()
        self.status, self.content_length = f"413 {error.reason}", len(body)
        self.response_headers = [("Content-Type", "application/json")]
        self.set_close_on_finish()
        self.write(body)


class Channel(HTTPChannel):
    error_task_class = _Refusal
