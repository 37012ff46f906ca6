"""Starting the office: its database, its socket, and what to tell the person at the console."""

import logging
import socket
import ssl
from argparse import Namespace
from collections.abc import Callable, Iterator
from ipaddress import ip_address
from pathlib import Path

import uvicorn

from kocnik.errors import InputError
from kocnik.texts import Language, text
from kocnik_app.office import audit, demo, folder, users
from kocnik_app.office.app import create_app
from kocnik_app.office.context import Office
from kocnik_app.office.database import connected

_GRACE_SECONDS = 10


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=2048)
    except (OSError, OverflowError) as error:
        raise InputError.of("serve.cannot-listen", host=host, port=port, cause=error) from None


def _check_certificate(certificate: Path | None, key: Path | None) -> None:
    if certificate is None:
        if key:
            raise InputError.of("serve.key-alone")
        return
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(certificate, key)
    except OSError as error:
        raise InputError.of("serve.bad-certificate", path=certificate, cause=error) from None


def _greeting(
    office: Office, listener: socket.socket, https: bool, language: Language
) -> Iterator[str]:
    bound, port = listener.getsockname()[:2]
    host = f"[{bound}]" if ":" in bound else bound
    if ip_address(bound).is_unspecified:
        host = socket.gethostname()
    url = f"{'https' if https else 'http'}://{host}:{port}{office.prefix}/"
    yield text("serve.addresses", language, url=url, path=office.database)
    if not https and not ip_address(bound).is_loopback:
        yield text("serve.plain-http", language)
    with connected(office.database) as db:
        if office.demo:
            logins = ", ".join(demo.USERS)
            yield text("serve.demo", language, logins=logins, password=demo.PASSWORD, pin=demo.PIN)
        elif password := users.first_password(db):
            login = users.FIRST_ADMINISTRATOR
            yield text("serve.first-start", language, login=login, password=password)


def serve(options: Namespace, build_site: Callable[[], Path]) -> None:
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    logging.getLogger("kocnik_build").setLevel(logging.INFO)
    _check_certificate(options.cert, options.key)
    database = folder.database_path(options.data, demo=options.demo)
    with folder.claimed(database):
        folder.prepare(database, demo=options.demo)
        if options.demo:
            demo.fill(database)
        office = Office(database, build_site(), demo=options.demo, prefix=options.prefix)
        with _listen(options.host, options.port) as listener:
            print(
                *_greeting(office, listener, bool(options.cert), options.lang), sep="\n", flush=True
            )
            audit.log.setLevel(options.log_level.upper())
            config = uvicorn.Config(
                create_app(office),
                ssl_certfile=options.cert,
                ssl_keyfile=options.key,
                forwarded_allow_ips=options.proxy,
                ws="none",
                log_config=None,
                access_log=False,
                server_header=False,
                timeout_graceful_shutdown=_GRACE_SECONDS,
            )
            uvicorn.Server(config).run([listener])
