"""Helpers that tests of every package use."""

import os
import shutil
import ssl
import subprocess
from pathlib import Path

import psutil
import pytest

CASES = Path(__file__).parent / "cases"
# Days that release 1.0.0 got wrong, with answers worked out by arithmetic.
CORRECTED = Path(__file__).parent / "corrected_cases"


def require(present, reason):
    """Skip on a user's machine, but fail in CI, where nothing may be missing."""
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def reference_data(name):
    """A file of the reference data set, which is not part of this repository."""
    folder = os.environ.get("SEMWEB_REFERENCE_DIR")
    require(folder, "SEMWEB_REFERENCE_DIR does not name the reference data")
    return Path(folder) / "data" / name


def loopback_tls(folder):
    """A context for a server on 127.0.0.1, and the certificate that its clients must trust."""
    require(shutil.which("openssl"), "openssl is not installed")
    key, certificate = folder / "key.pem", folder / "office.pem"
    request = (
        "req -x509 -newkey rsa:2048 -nodes -subj /CN=office -addext subjectAltName=IP:127.0.0.1"
    )
    openssl = ["openssl", *request.split(), "-keyout", key, "-out", certificate]
    subprocess.run(openssl, check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    return context, certificate


def has_ended(process):
    """An orphan stays a zombie where nothing reaps it, as in many containers."""
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
