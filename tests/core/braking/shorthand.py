"""Trains written in a line or two: `train_of("loco", "3 wagon position=G", speed_kmh=90)`."""

import json
import shlex
import tomllib
from pathlib import Path

from kocnik.trains.train import Train

VEHICLES = tomllib.loads((Path(__file__).parent / "vehicles.toml").read_text(encoding="utf-8"))


def _value(key, text):
    if key == "defects":
        return text.split(",")
    if key in ("number", "series"):
        return text
    try:
        return json.loads(text)
    except ValueError:
        return text


def vehicles_of(line):
    words = shlex.split(line)
    count = int(words.pop(0)) if words[0].isdigit() else 1
    vehicle = json.loads(json.dumps(VEHICLES[words[0]]))
    for path, text in (word.split("=") for word in words[1:]):
        *parents, key = path.split(".")
        holder = vehicle
        for parent in parents:
            holder = holder[int(parent) - 1] if parent.isdigit() else holder.setdefault(parent, {})
        if text == "none" and key != "brake":
            del holder[key]
        else:
            holder[key] = _value(key, text)
    return [vehicle] * count


def train_file(*lines, gradient=0, **keys):
    document = {
        "kind": "freight",
        "speed_kmh": 80,
        "stopping_distance_m": 1000,
        "sections": [{"gradient_permille": gradient}],
        "vehicles": [vehicle for line in lines for vehicle in vehicles_of(line)],
    }
    return document | keys


def train_of(*lines, **keys):
    return Train.model_validate(train_file(*lines, **keys))
