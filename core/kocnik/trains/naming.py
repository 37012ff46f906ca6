"""Naming several vehicles of a train by their positions."""

from kocnik.base.texts import Language, text


def named(positions: tuple[int, ...], language: Language) -> str:
    """Such as "vehicles 2, 5–9"."""
    runs: list[list[int]] = []
    for at in positions:
        if runs and runs[-1][-1] == at - 1:
            runs[-1].append(at)
        else:
            runs.append([at])
    listed = ", ".join(
        f"{run[0]}–{run[-1]}" if len(run) > 2 else ", ".join(map(str, run)) for run in runs
    )
    return text("rules.report.vehicles", language, count=min(len(positions), 2), positions=listed)
