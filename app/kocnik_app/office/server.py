"""Starting the office: its database, its socket, and what to tell the person at the console."""

import gc
import logging
import socket
import ssl
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from ipaddress import ip_address
from pathlib import Path

import uvicorn

from kocnik.base.errors import InputError
from kocnik.base.texts import Language, text
from kocnik_app.office import folder
from kocnik_app.office.access import users
from kocnik_app.office.app import create_app
from kocnik_app.office.context import Office
from kocnik_app.office.demo import demo_office
from kocnik_app.office.https import keeping, names, plain, shared_port
from kocnik_app.office.https.renewal import OwnHttps
from kocnik_app.office.storage import audit
from kocnik_app.office.storage.database import connected

_GRACE_SECONDS = 10
# A page gives way at each call to SQLite, and must not wait long while records are being judged.
_THREAD_TURN_SECONDS = 0.0005
# A batch of records is many thousands of objects, which are freed without the collector's help.
_OBJECTS_BETWEEN_COLLECTIONS = 50_000


def _listen(host: str, port: int, *, both_families: bool) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    dual = both_families and host == "::" and socket.has_dualstack_ipv6()
    try:
        listener = socket.create_server(
            (host, port), family=family, backlog=2048, dualstack_ipv6=dual
        )
    except (OSError, OverflowError) as error:
        raise InputError.of("serve.cannot-listen", host=host, port=port, cause=error) from None
    # Or an answer's body waits 40 ms for its headers to be acknowledged. Connections inherit this.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _check_certificate(certificate: Path | None, key: Path | None) -> None:
    if certificate is None:
        if key:
            raise InputError.of("serve.key-alone")
        return
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(certificate, key)
    except OSError as error:
        raise InputError.of("serve.bad-certificate", path=certificate, cause=error) from None


def _address(office: Office, listener: socket.socket, https: bool) -> str:
    host, port = listener.getsockname()[:2]
    if office.https:
        host = names.for_tablets(office.https.names)
    elif ip_address(host).is_unspecified:
        host = socket.gethostname()
    return f"{'https' if https else 'http'}://{names.in_url(host)}:{port}{office.prefix}"


def _greeting(
    office: Office, listener: socket.socket, https: bool, language: Language
) -> Iterator[str]:
    url = _address(office, listener, https)
    yield text("serve.addresses", language, url=f"{url}/", path=office.database)
    if office.https:
        yield keeping.described(office.database.parent, office.https.authority, language)
        setup = url.replace("https:", "http:", 1) + plain.SETUP_PAGE
        yield text("office-https.setup", language, url=setup)
    if not https and not ip_address(listener.getsockname()[0]).is_loopback:
        yield text("serve.plain-http", language)
    with connected(office.database) as db:
        if office.demo:
            logins = ", ".join(demo_office.USERS)
            yield text(
                "serve.demo",
                language,
                logins=logins,
                password=demo_office.PASSWORD,
                pin=demo_office.PIN,
            )
        elif password := users.first_password(db):
            login = users.FIRST_ADMINISTRATOR
            yield text("serve.first-start", language, login=login, password=password)


def _own_https(data: Path, served: tuple[str, ...], language: Language) -> OwnHttps:
    authority, news = keeping.authority_for(data, served)
    for each in news:
        print(each.message(language), flush=True)
    return OwnHttps(authority, served, data)


def _server(office: Office, options: Namespace) -> uvicorn.Server:
    app, own = create_app(office), office.https
    config = uvicorn.Config(
        plain.only_setup_in_the_open(app, own.names, office.prefix) if own else app,
        loop=shared_port.LOOP if own else "auto",
        ssl_certfile=options.cert,
        ssl_keyfile=options.key,
        forwarded_allow_ips=options.proxy,
        ws="none",
        log_config=None,
        access_log=False,
        server_header=False,
        timeout_graceful_shutdown=_GRACE_SECONDS,
    )
    return shared_port.SharedPortServer(config, own.context) if own else uvicorn.Server(config)


def serve(options: Namespace, build_site: Callable[[], Path]) -> None:
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    logging.getLogger("kocnik_build").setLevel(logging.INFO)
    # The options of a program written against 1.0.0 have no `https`.
    served = names.read_names(getattr(options, "https", None) or ())
    if served and (options.cert or options.key):
        raise InputError.of("office-https.with-cert")
    _check_certificate(options.cert, options.key)
    host = names.listening_address(served) if options.host is None else options.host
    database = folder.database_path(options.data, demo=options.demo)
    with folder.claimed(database):
        folder.prepare(database, demo=options.demo)
        if options.demo:
            demo_office.fill(database)
        own = _own_https(options.data, served, options.lang) if served else None
        office = Office(database, build_site(), options.demo, options.prefix, https=own)
        with _listen(host, options.port, both_families=options.host is None) as listener:
            https = bool(own or options.cert)
            print(*_greeting(office, listener, https, options.lang), sep="\n", flush=True)
            sys.setswitchinterval(_THREAD_TURN_SECONDS)
            gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
            audit.log.setLevel(options.log_level.upper())
            _server(office, options).run([listener])
