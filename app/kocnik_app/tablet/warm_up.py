"""Does beforehand what every start would do, so that it is in the memory snapshot.

Nothing here may touch the browser, the database, the clock or chance.
"""

import gc
import importlib
import re
from pathlib import Path
from zoneinfo import ZoneInfo

import flet
from flet.utils.validation import _compile_class_spec

from kocnik.base.model import Model
from kocnik.base.resources import ASSETS
from kocnik.base.texts import LOCAL_ZONE, has_text
from kocnik.rulebooks.rulebook import load_rulebook

_TABLET = Path(__file__).parent


def warm_up() -> None:
    importlib.import_module("kocnik_app.tablet.entry")
    _load_controls()
    _build_validators(Model)
    for topic in (ASSETS / "texts").glob("*.toml"):
        has_text(topic.stem)
    ZoneInfo(LOCAL_ZONE)
    load_rulebook()
    # All this lives for good. Frozen, it costs the garbage collector nothing during a tap.
    gc.collect()
    gc.freeze()


def _load_controls() -> None:
    """Flet imports a control when it is first named, and reads its rules when it is first drawn."""
    sources = " ".join(each.read_text(encoding="utf-8") for each in _TABLET.rglob("*.py"))
    for name in sorted({"View", *re.findall(r"\bft\.(\w+)", sources)}):
        named = getattr(flet, name, None)
        if isinstance(named, type) and issubclass(named, flet.BaseControl):
            _compile_class_spec(named)  # type: ignore[arg-type]
    dir(flet.Icons)
    importlib.import_module("flet.components.component")


def _build_validators(base: type[Model]) -> None:
    for model in base.__subclasses__():
        model.model_rebuild(raise_errors=False)
        _build_validators(model)
