"""`semweb serve`."""

import argparse
import socket
from contextlib import nullcontext, suppress

from scheduler.errors import InputError, system_fault
from semweb.cli.database import add_database_arguments, open_database
from semweb.cli.service import add_processes_argument, positive, stop_on_signals


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, default=8000, help="default: 8000; 0 finds a free one")
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on")
    parser.add_argument("--no-demo", action="store_true", help="start empty, without the demo")
    parser.add_argument("--no-worker", action="store_true", help="leave jobs to `semweb worker`")
    parser.add_argument("--threads", type=positive, default=8, help="requests served at once")
    add_processes_argument(parser)
    add_database_arguments(parser)


def run(args: argparse.Namespace) -> int:
    with _listen(args.host, args.port) as listener:
        open_database(args)
        from django.db import connection

        from semweb.jobs.worker import working

        stop_on_signals()
        worker = nullcontext() if args.no_worker else working(args.processes)
        with suppress(KeyboardInterrupt), worker:
            _set_up_first_start(demo=not args.no_demo)
            _greet(listener)
            connection.close()
            _serve(listener, args.threads)
    return 0


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except (OSError, OverflowError) as error:
        cause = system_fault(error) if isinstance(error, OSError) else error
        raise InputError(
            f"Cannot listen on {host}, port {port}: {cause}. Choose another with --port or --host."
        ) from error


def _set_up_first_start(*, demo: bool) -> None:
    from semweb.accounts.models import Role, User
    from semweb.accounts.users import add_user
    from semweb.demo import load_demo

    # The admin comes last, so that a first start that is cut short is made again.
    if not User.objects.filter(role=Role.ADMIN).exists():
        if demo:
            load_demo()
        add_user("admin", Role.ADMIN, by=None)


def _greet(listener: socket.socket) -> None:
    from django.conf import settings

    from semweb.accounts.models import Role, User
    from semweb.accounts.users import sign_in_link

    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "[::1]", "::1": "[::1]"}.get(host, host)
    address = settings.PUBLIC_URL or f"http://{host}:{port}"
    admins = list(User.objects.filter(role=Role.ADMIN, is_active=True).order_by("pk"))
    if admins and not any(admin.has_usable_password() for admin in admins):
        link = sign_in_link(admins[0], address, by=None)
        print(f"Sign in as {admins[0]} with this link, which works once:\n\n    {link}\n")
    print(f"semweb is serving {address}/ (Ctrl-C stops it)", flush=True)


def _serve(listener: socket.socket, threads: int) -> None:
    from django.conf import settings
    from django.core.wsgi import get_wsgi_application
    from django.urls import get_resolver
    from waitress.server import create_server

    from semweb.api.too_large import Channel

    get_resolver().url_patterns  # noqa: B018  Imports every view before the first request.
    headers = {"x-forwarded-for", "x-forwarded-proto"} if settings.TRUSTED_PROXY else set()
    server = create_server(
        get_wsgi_application(),
        sockets=[listener],
        threads=threads,
        ident="semweb",
        connection_limit=400,
        max_request_body_size=settings.MAX_REQUEST_BYTES,
        trusted_proxy=settings.TRUSTED_PROXY or None,
        trusted_proxy_headers=headers,
    )
    server.channel_class = Channel  # type: ignore[union-attr]
    server.run()
