"""The data folder, which holds the SQLite database and the generated secret."""

import os
import secrets
from pathlib import Path

from platformdirs import user_data_path


def data_dir() -> Path:
    named = os.environ.get("SEMWEB_DATA_DIR")
    return Path(named).expanduser().resolve() if named else user_data_path("semweb", False)


def secret_key() -> str:
    """The stored secret. Until there is one, a secret that lasts as long as this process."""
    try:
        stored = (data_dir() / "secret_key").read_text(encoding="ascii").strip()
    except OSError:
        stored = ""
    return stored or secrets.token_urlsafe(50)


def prepare() -> None:
    """Make the folder and its secret, readable by their owner alone."""
    data_dir().mkdir(mode=0o700, parents=True, exist_ok=True)
    path = data_dir() / "secret_key"
    path.touch(mode=0o600)
    if not path.stat().st_size:
        path.write_text(secrets.token_urlsafe(50), encoding="ascii")
