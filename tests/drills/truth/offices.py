"""The office as the drill uses it: the real one by its forms and pages, or a quick relay."""

import io
import re
import uuid

from fastapi.testclient import TestClient
from pypdf import PdfReader

from kocnik.catalogues.reference import RoleEnds
from kocnik.log import acts
from kocnik.log.entries import Author, Log
from kocnik.log.replay import replay_of
from kocnik.trains.train import Train
from kocnik.trains.unknown import as_typed
from kocnik.wire.protocol import Change, Changes
from kocnik_app.office import clock
from kocnik_app.office.access import tokens, users
from kocnik_app.office.reference import reference_data
from tests.drills.office import DrilledOffice, _application
from tests.drills.truth import entering, reading
from tests.office.support import PASSWORD, Person, words
from tests.support.device import save

_OF_A_ROUTE = {"stopping_distance_m", "sections"}


class RealOffice:
    """Tablets sync with it as they do in service, and the dispatcher fills in its forms."""

    is_real = True

    def __init__(self, folder, lists):
        self._office, app = DrilledOffice(folder), _application()
        db = self._office.db
        with db.atomic():
            for kind, key, item in lists:
                reference_data.put(db, kind, key, item)
        users.create(db, "drill", "demo", "Demo dispečer", "administrator", PASSWORD)
        self._dispatcher, self._network = Person(app), TestClient(app)
        token = tokens.create(db, "drill", "Demo", "dispatcher")
        self._system = TestClient(
            app, base_url="http://testserver/api/v1", headers={"Authorization": f"Bearer {token}"}
        )
        self._logged_in_at = None

    def close(self):
        self._office.stop()

    @property
    def _person(self):
        """A session does not last as long as a train stands."""
        if self._logged_in_at is None or clock.now() - self._logged_in_at > 20 * clock.MINUTE:
            self._dispatcher = Person(_application(), self._office.db, "demo")
            self._logged_in_at = clock.now()
        return self._dispatcher

    def _answer(self, path, headers, body):
        method = "POST" if body else "GET"
        answer = self._network.request(method, path, headers=headers, content=body)
        return answer.status_code, answer.content

    def enrol(self, tablet, name):
        tablet.web_page.office = self._answer
        tablet.do(tablet.device.sync.enrol(self._office.enrolment_code(name)))

    def sync(self, tablet):
        tablet.do(tablet.device.sync.exchange())
        assert tablet.device.sync.state == "idle", tablet.device.sync.state

    def _fill(self, path, values, **query):
        page = self._person.fill(path, values, **query).raise_for_status()
        assert page.history, f"{path} refused {values}: {words(page)[:400]}"
        return page

    def plan(self, train, blank_loads):
        """The timetable gives the rest of the heading, and the register of each vehicle."""
        working = train.working
        heading = {"number": working.number, "kind": working.kind, "station": train.station}
        train_id = self._fill("/consists/new/train", heading | {"track": "12"}).url.path.split("/")[
            -1
        ]
        for position, true in enumerate(train.vehicles, 1):
            typed = {"position": true.position}
            if true.is_wagon and true not in blank_loads:
                typed["load_t"] = true.load_t
            self._fill(f"/consists/{train_id}/vehicles/{position}", typed, number=true.number)
        return train_id

    def divert(self, train_id, route):
        self._fill(f"/consists/{train_id}/train", {"route": route.name})

    def type_braked_mass(self, train_id, position, tonnes):
        typed = {"braked_t.P": tonnes, "as_painted": "on"}
        self._fill(f"/consists/{train_id}/vehicles/{position}", typed)

    def report_defect(self, number):
        self._system.put(f"/vehicles/{number}/defects/no-apply").raise_for_status()

    def strike_off(self, person):
        self._person.post(f"/data/worker/delete?key={person.id}").raise_for_status()
        assert person.id not in reference_data.keys(self._office.db, "worker")

    def showings(self, train_id, sections):
        answer = self._system.get(f"/trains/{train_id}")
        if answer.status_code == 404:
            return
        yield "API", reading.of_json(answer.raise_for_status().json())
        page = self._person.get(f"/consists/{train_id}").raise_for_status().text
        banner = re.search(r'<section class="status.*?</section>', page, re.DOTALL)[0]
        yield "office's page", reading.of_words(re.sub("<[^>]+>", " ", banner), sections, "en")

    def papers(self, train_id, sections):
        path = f"/consists/{train_id}/papers"
        if (paper := self._person.get(f"{path}/se-4.pdf")).status_code == 404:
            return
        printed = PdfReader(io.BytesIO(paper.content)).pages[0].extract_text()
        yield "SE-4", reading.of_words(printed, sections, plain="papers.ready.yes")
        codes = {"sender": "2178", "recipient": "0078", "origin": 1, "destination": 2}
        message = self._person.post(f"{path}/ready.xml", codes).text
        if ready := re.search(r"<TrainReady>(\d)<", message):
            yield "Train Ready message", reading.Leave() if ready[1] == "1" else None


class Relay:
    """It only keeps the logs and passes them on. It judges no record and shows nothing."""

    is_real = False

    def __init__(self, _folder, lists):
        ends = [
            ("role-ends", key, RoleEnds(last_days=item.last_days))
            for kind, key, item in lists
            if kind == "worker" and item.last_days
        ]
        self._changes = [
            Change(kind=kind, key=key, data=item.model_dump(mode="json", exclude_defaults=True))
            for kind, key, item in [*lists, *ends]
        ]
        # Every entry in order of arrival, and how much each tablet has sent and taken.
        self._entries, self._sent, self._taken = {}, {}, {}

    def close(self):
        pass

    def enrol(self, tablet, _name):
        store = tablet.device.store
        with save(store):
            store.apply_changes(Changes(changes=self._changes, cursor="1", more=False))
        self._sent[tablet], self._taken[tablet] = {}, 0

    def sync(self, tablet):
        store, sent = tablet.device.store, self._sent[tablet]
        news = [*self._entries.values()][self._taken[tablet] :]
        for train_id, version in [*store.logs.versions.items()]:
            if sent.get(train_id, 0) != version:
                self._entries |= {each.id: each for each in tablet.workspace.trains.log(train_id)}
        with save(store):
            store.logs.add(news)
        self._sent[tablet], self._taken[tablet] = dict(store.logs.versions), len(self._entries)

    def _log(self, train_id):
        return Log(train_id, (e for e in self._entries.values() if e.train_id == train_id))

    def _enter(self, log, act):
        [entry] = log.next_entries([act], clock.moment(clock.now()), Author("demo", "office"))
        self._entries[entry.id] = entry

    def plan(self, train, blank_loads):
        def typed(true):
            load_t = true.load_t if true.is_wagon and true not in blank_loads else None
            return as_typed(entering.registered(true).changed(load_t=load_t), None)

        working, train_id = train.working, uuid.uuid4().hex[-20:]
        planned = Train(
            number=working.number,
            kind=working.kind,
            speed_kmh=working.speed_kmh,
            vehicles=list(map(typed, train.vehicles)),
            **entering.route(working.route).model_dump(include=_OF_A_ROUTE),
        )
        self._enter(Log(train_id), acts.Formed(train=planned, station=train.station, track="12"))
        return train_id

    def divert(self, train_id, route):
        values = entering.route(route).model_dump(mode="json", include=_OF_A_ROUTE)
        self._enter(self._log(train_id), acts.Changed(values=values))

    def type_braked_mass(self, train_id, position, tonnes):
        log = self._log(train_id)
        name = replay_of(log).lineup.order[position - 1]
        self._enter(log, acts.Changed(vehicle=name, values={"braked_t": {"P": tonnes}}))

    def showings(self, train_id, sections):
        return ()

    papers = showings
