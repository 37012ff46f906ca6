"""What the register makes of a vehicle's number while it is being typed."""

from dataclasses import dataclass

from kocnik.base.errors import Problem
from kocnik.catalogues.proposal import Proposal, typed_fault
from kocnik.trains.train import Vehicle
from kocnik.trains.vehicle_number import LENGTH, check_digit_ok
from kocnik_app.tablet.services.workspace import Workspace

OFFERED = 4


@dataclass(frozen=True)
class VehicleSearch:
    workspace: Workspace
    typed: str

    def matches(self, limit: int = OFFERED) -> list[Vehicle]:
        """The known vehicles whose number ends so."""
        return self.workspace.register.vehicles_ending_with(self.typed, limit)

    def proposal(self) -> Proposal | None:
        return self.workspace.register.proposal(self.typed, self.workspace.rulebook)

    def vehicle(self) -> Vehicle | None:
        return self.workspace.register.known_or_proposed(self.typed, self.workspace.rulebook)

    def offers(self, at_the_head: bool) -> list[Vehicle]:
        """Before the first digit, a train most likely begins with traction that was seen lately."""
        if at_the_head and not self.typed:
            return self.workspace.register.recent_traction(OFFERED - 1)
        if known := self.matches():
            return known
        return [proposal.vehicle] if (proposal := self.proposal()) else []

    @property
    def is_sound(self) -> bool:
        return bool(check_digit_ok(self.typed))

    @property
    def is_sound_or_known(self) -> bool:
        """Some vehicles do carry a number whose check digit is wrong."""
        return self.is_sound or (len(self.typed) == LENGTH and bool(self.matches()))

    @property
    def is_an_ending(self) -> bool:
        return len(self.typed) < LENGTH and bool(self.matches())

    def fault(self) -> Problem | None:
        is_whole = len(self.typed) == LENGTH
        return typed_fault(self.typed, self.workspace.rulebook) if is_whole else None
