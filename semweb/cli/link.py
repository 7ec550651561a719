"""`semweb link`: the way back in for an admin who has no password."""

import argparse

from scheduler.errors import InputError
from semweb.cli.database import add_database_arguments, open_database


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("user", nargs="?", metavar="USER", help="default: the first admin")
    parser.add_argument("--port", type=int, default=8000, help="the port that `serve` is on")
    add_database_arguments(parser)


def run(args: argparse.Namespace) -> int:
    open_database(args)
    from django.conf import settings

    from semweb.accounts.models import Role, User
    from semweb.accounts.users import sign_in_link

    wanted = {"username": args.user} if args.user else {"role": Role.ADMIN}
    user = User.objects.filter(is_active=True, **wanted).order_by("pk").first()
    if user is None:
        raise InputError(
            f"No active user is called {args.user}."
            if args.user
            else "There is no admin yet. `semweb serve` makes the first."
        )
    print(sign_in_link(user, settings.PUBLIC_URL or f"http://127.0.0.1:{args.port}", by=None))
    return 0
