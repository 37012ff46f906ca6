"""Findings, missing figures and reported defects, as banners."""

from collections.abc import Callable, Iterable

import flet as ft

from kocnik.base.texts import date_and_time
from kocnik.braking.result import Finding
from kocnik.log.timeline import difference
from kocnik.procedure.describe import defect_name
from kocnik.trains.train import Vehicle
from kocnik_app.tablet.services.consists.calculating import Calculation
from kocnik_app.tablet.services.register import Clash
from kocnik_app.tablet.ui.parts.wording import finding_text
from kocnik_app.tablet.ui.screen import Controls, Screen

_SAID_ELSEWHERE = ("no-traction", "guessed-figures")


def finding_banners(screen: Screen, findings: Iterable[Finding]) -> Controls:
    def banner(finding: Finding) -> ft.Control:
        where = ", ".join(map(str, finding.vehicles))
        vehicles = (
            screen.t("verdict.vehicles", count=min(2, len(finding.vehicles)), positions=where)
            if where
            else ""
        )
        return screen.ui.banner(
            "stop" if finding.severity == "block" else "warn",
            finding_text(finding, screen.language),
            " · ".join(filter(None, [vehicles, finding.source])),
        )

    return list(map(banner, findings))


def warnings_summary(
    screen: Screen, calculation: Calculation, open_all: Callable[[], object]
) -> Controls:
    """One row: the first warning, and how many more there are. What blocks is on the plate."""
    findings = calculation.result.findings if calculation.result else ()
    warnings = [
        each for each in findings if each.severity == "warning" and each.rule not in _SAID_ELSEWHERE
    ]
    if not warnings:
        return []
    more = screen.t("ui.and-more", count=len(warnings) - 1) if warnings[1:] else ""
    words = finding_text(warnings[0], screen.language)
    return [screen.ui.item(words, open_all, more, icon=ft.Icons.WARNING, tone="warn")]


def clash_banners(screen: Screen, clash: Clash | None, name: str = "") -> Controls:
    """The office and this tablet know it differently."""
    if clash is None:
        return []
    language = screen.language
    differences = [
        difference(key, getattr(clash.other, key), getattr(clash.used, key), language)
        for key in clash.keys
    ]
    title = screen.t("consist.clash.office" if clash.office_wins else "consist.clash.tablet")
    when = date_and_time(clash.at, language) if clash.at else ""
    detail = "\n".join(filter(None, [" ".join([name, when]).strip(), *differences]))
    return [screen.ui.banner("warn", title, detail)]


def open_defect_banners(screen: Screen, vehicle: Vehicle) -> Controls:
    """Also of those that only its train's log knows of, as after a hand-over."""
    details: dict[str, list[str]] = {
        each.defect: [
            screen.t("consist.open-defect-detail", at=each.found_at, station=each.station)
        ]
        for each in screen.workspace.register.open_defects(vehicle)
    }
    for defect in dict.fromkeys(each.defect for each in vehicle.open_defects):
        details.setdefault(defect, []).append(screen.t("consist.open-defect-cost"))
    return [
        screen.ui.banner(
            "warn",
            screen.t("consist.open-defect", defect=defect_name(defect, screen.language)),
            " ".join(detail).strip(),
        )
        for defect, detail in details.items()
    ]
