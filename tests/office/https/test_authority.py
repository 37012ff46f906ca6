"""The office's own certificate authority: its limits, its renewal, and its life in the folder."""

import ssl
import stat
from contextlib import suppress
from datetime import timedelta

import pytest
from cryptography import x509
from cryptography.x509.oid import ExtendedKeyUsageOID
from cryptography.x509.verification import PolicyBuilder, Store

from kocnik.base.errors import InputError
from kocnik_app.cli import main
from kocnik_app.office import clock, folder
from kocnik_app.office.https import keeping, names
from kocnik_app.office.https.authority import Authority
from kocnik_app.office.https.renewal import OwnHttps
from kocnik_app.office.storage import database
from tests.office.support import now

NAMES = ("kocnik.test", "192.0.2.20")


def handshake(server, authority, name):
    """In memory, with OpenSSL at its strictest. Gives the server's certificate."""
    client = ssl.create_default_context(cadata=authority.pem.decode())
    client.verify_flags |= ssl.VERIFY_X509_STRICT
    there, back = ssl.MemoryBIO(), ssl.MemoryBIO()
    ends = client.wrap_bio(back, there, server_hostname=name), server.wrap_bio(there, back, True)
    for end in ends * 2:
        with suppress(ssl.SSLWantReadError):
            end.do_handshake()
    return x509.load_der_x509_certificate(ends[0].getpeercert(binary_form=True))


@pytest.fixture
def data(office):
    return office.database.parent


@pytest.fixture
def kocnik(data, capsys):
    def run(*arguments, data=data):
        code = main([*map(str, arguments), "--data", str(data), "--lang", "en"])
        return code, "".join(capsys.readouterr())

    return run


def test_names_are_read_as_a_browser_sends_them():
    typed = ["Ured.Internal.", "ured.internal", "kočnik.test", "[2001:DB8:0::1]", "192.0.2.20"]
    read = ("ured.internal", "xn--konik-iya.test", "2001:db8::1", "192.0.2.20")
    assert names.read_names(typed) == read


@pytest.mark.parametrize(
    "typed",
    [
        *("", "https://a.test", "a.test:8443", "a.test,b.test", "*.a.test", ".test", "a b", "-a"),
        *("192.0.2.300", "192.0.2", "192.0.2.0/24", "0.0.0.0", "::", "fe80::1%eth0", "a" * 64),
    ],
)
def test_what_is_no_name_is_refused(typed):
    with pytest.raises(InputError, match="--https: "):
        names.read_names(["kocnik.test", typed])


@pytest.mark.parametrize(
    ("served", "host"),
    [
        (("localhost", "kocnik.test"), "0.0.0.0"),
        (("192.0.2.20", "2001:db8::1"), "::"),
        (("localhost",), "127.0.0.1"),
        (("::1",), "::1"),
    ],
)
def test_the_office_listens_where_its_names_can_reach_it(served, host):
    assert names.listening_address(served) == host


@pytest.mark.parametrize("own", [NAMES, ("kocnik.test",), ("192.0.2.20",), ("2001:db8::1",)])
def test_the_key_can_vouch_for_its_own_names_and_no_others(own, tmp_path):
    authority = Authority.new(own, now())
    assert authority.names == own
    for name in own:
        assert handshake(OwnHttps(authority, own, tmp_path).context(), authority, name)
    for name in {*NAMES, "2001:db8::1", "bank.test", "notkocnik.test", "192.0.2.21"} - set(own):
        assert not authority.covers(name)
        with pytest.raises(ssl.SSLCertVerificationError, match="subtree violation"):
            handshake(OwnHttps(authority, (name,), tmp_path).context(), authority, name)


def test_the_certificate_meets_the_browsers_requirements_even_on_a_slow_clock():
    authority = Authority.new(NAMES, now())
    leaf = x509.load_pem_x509_certificate(authority.issue(NAMES, now()))
    policy = PolicyBuilder().store(Store([authority.certificate])).time(now() - timedelta(days=7))
    assert policy.build_server_verifier(x509.DNSName("kocnik.test")).verify(leaf, [])
    assert leaf.not_valid_after_utc - leaf.not_valid_before_utc <= timedelta(days=398)
    usage = leaf.extensions.get_extension_for_class(x509.ExtendedKeyUsage).value
    assert list(usage) == [ExtendedKeyUsageOID.SERVER_AUTH]


def test_a_running_office_renews_its_certificate_and_outlasts_a_failure(tmp_path, set_clock):
    set_clock(-200 * clock.DAY)
    authority = Authority.new(NAMES, clock.moment(clock.now()))
    (data := tmp_path / "own").mkdir()
    https = OwnHttps(authority, NAMES, data)
    with pytest.raises(ssl.SSLCertVerificationError, match="expired"):
        handshake(https.context(), authority, NAMES[0])
    # It ages; and then a clock that was far ahead is put right.
    for days in (-1, 100, -40):
        set_clock(days * clock.DAY)
        assert https.context() is https.context()
    working = handshake(https.context(), authority, NAMES[0])
    data.rmdir()
    set_clock(-clock.DAY)
    assert handshake(https.context(), authority, NAMES[0]) == working
    data.mkdir()
    set_clock(0)
    assert handshake(https.context(), authority, NAMES[0]) != working


def test_the_authority_outlives_a_start_and_only_its_owner_reads_the_key(data, tablet):
    first, _ = keeping.authority_for(data, NAMES)
    assert stat.S_IMODE((data / "ca-key.pem").stat().st_mode) == 0o600
    for served in (NAMES[::-1], NAMES[1:], ("yard.kocnik.test",)):
        (data / "ca.pem").unlink()
        again, news = keeping.authority_for(data, served)
        assert (again.secret, news) == (first.secret, [])
        assert (data / "ca.pem").read_bytes() == first.pem
    assert b"PRIVATE" not in first.pem


def test_before_any_tablet_is_enrolled_a_new_name_gets_a_new_authority(data):
    first, _ = keeping.authority_for(data, ("typo.test",))
    second, news = keeping.authority_for(data, NAMES)
    assert second.names == NAMES and (data / "ca.pem").read_bytes() == second.pem
    assert "must install the new one" in news[-1].message("en")
    assert [file.read_bytes() for file in data.glob("replaced-*/ca.pem")] == [first.pem]


def test_an_authority_that_tablets_trust_goes_only_when_it_is_retired(
    data, tablet, kocnik, set_clock, auditor
):
    first, _ = keeping.authority_for(data, NAMES)
    with pytest.raises(InputError, match=r"not for new\.test\.\n.*authority --retire"):
        keeping.authority_for(data, (*NAMES, "new.test"))
    set_clock(21 * 365 * clock.DAY)
    with pytest.raises(InputError, match="clock says"):
        keeping.authority_for(data, NAMES)
    set_clock(0)
    assert first.fingerprint in kocnik("authority")[1]
    with folder.claimed(data / "office.sqlite"):
        assert "Stop it first" in kocnik("authority", "--retire")[1]
    assert [kocnik("authority", "--retire")[0] for _ in range(2)] == [0, 2]
    assert keeping.authority_for(data, ("new.test",))[0].names == ("new.test",)
    assert "Retired the certificate authority" in auditor.read("/audit")


@pytest.mark.parametrize("damage", ["lost", "cut", "swapped"])
def test_a_damaged_key_is_told_and_a_backup_mends_it(data, kocnik, tmp_path, damage):
    authority, _ = keeping.authority_for(data, NAMES)
    kocnik("backup", tmp_path / "good.sqlite")
    key, other = data / "ca-key.pem", Authority.new(NAMES, now())
    swapped = other.secret.replace(other.pem, authority.pem)
    key.write_bytes(swapped if damage == "swapped" else authority.secret[:-90])
    if damage == "lost":
        key.unlink()
    with pytest.raises(InputError, match=r"ca-key\.pem is missing or damaged"):
        keeping.authority_for(data, NAMES)
    assert kocnik("backup", tmp_path / "without.sqlite")[0] == 0
    kocnik("restore", tmp_path / "good.sqlite")
    assert keeping.stored(data).secret == authority.secret


def test_a_new_server_gets_the_authority_from_the_backup(data, kocnik, tmp_path):
    authority, _ = keeping.authority_for(data, NAMES)
    backup, new = tmp_path / "backup.sqlite", tmp_path / "new"
    kocnik("backup", backup)
    new.mkdir()
    keeping.authority_for(new, NAMES)
    assert kocnik("restore", backup, data=new)[0] == 0
    assert (new / "ca.pem").read_bytes() == authority.pem
    assert keeping.stored(new).secret == authority.secret
    assert {stat.S_IMODE(file.stat().st_mode) for file in (backup, new / "ca-key.pem")} == {0o600}
    assert b"PRIVATE KEY" not in (new / "office.sqlite").read_bytes()


def test_a_restore_neither_revives_a_retired_authority_nor_removes_a_later_one(
    data, kocnik, tmp_path
):
    kocnik("backup", tmp_path / "before.sqlite")
    keeping.authority_for(data, NAMES)
    kocnik("backup", tmp_path / "leaked.sqlite")
    kocnik("authority", "--retire")
    present, _ = keeping.authority_for(data, NAMES)
    for name in ("before", "leaked"):
        assert kocnik("restore", tmp_path / f"{name}.sqlite")[0] == 0
        assert keeping.stored(data).secret == present.secret


def test_a_backup_of_the_demo_holds_no_key(data, kocnik, tmp_path):
    keeping.authority_for(data, NAMES)
    folder.prepare(data / "demo.sqlite", demo=True)
    kocnik("backup", tmp_path / "demo.sqlite", "--demo")
    with database.connected(tmp_path / "demo.sqlite") as db:
        assert folder.is_demo(db)
    assert b"PRIVATE KEY" not in (tmp_path / "demo.sqlite").read_bytes()


def test_own_and_given_certificates_exclude_each_other(kocnik):
    code, said = kocnik("serve", "--https", "localhost", "--cert", "chain.pem")
    assert (code, "Leave out --cert" in said) == (2, True)
