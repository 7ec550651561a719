"""Setting Django up for the commands that use the database."""

import argparse
import os
from pathlib import Path

from scheduler.errors import InputError, system_fault


def add_database_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--data-dir",
        type=Path,
        metavar="FOLDER",
        help="where the database lives (default: SEMWEB_DATA_DIR, or your user data folder)",
    )


def open_database(args: argparse.Namespace, *, migrate: bool = True) -> None:
    """Call this before importing any model."""
    import django
    from django.apps import apps
    from django.core.exceptions import ImproperlyConfigured

    from semweb import home

    if apps.ready:
        return
    if args.data_dir:
        # Through the environment, so that child processes find the same folder.
        os.environ["SEMWEB_DATA_DIR"] = str(args.data_dir.expanduser().resolve())
    os.environ["DJANGO_SETTINGS_MODULE"] = "semweb.settings"
    try:
        home.prepare()
    except OSError as error:
        raise InputError(
            f"Cannot keep data in {home.data_dir()}: {system_fault(error)}."
        ) from error
    try:
        django.setup()
    except ImproperlyConfigured as error:
        raise InputError(str(error)) from error
    if migrate:
        from semweb.storage.schema import upgrade

        upgrade()
