"""`kocnik secure` and `kocnik shunt`: hand brakes for standing and for shunting."""

import argparse
import json
from pathlib import Path

from kocnik.base.errors import InputError, Problem
from kocnik.braking.securing import Securing, secure, secure_train
from kocnik.braking.shunting import FlyShunting, Shunting, fly_shunt, shunt
from kocnik.trains.trainfile import MAX_BYTES, read_train
from kocnik_app.commands import Subparsers
from kocnik_app.rulebook_options import add_rulebook_options, chosen_rulebook, read_limited

_GRADIENT_HELP = "in ‰; the sign does not matter"


def register(subparsers: Subparsers) -> None:
    securing = subparsers.add_parser("secure", help="hand brakes against running away (U 57)")
    what = securing.add_mutually_exclusive_group(required=True)
    what.add_argument("--axles", type=int, metavar="N")
    what.add_argument("--train", type=Path, metavar="FILE", help="a train file, to name vehicles")
    securing.add_argument("--gradient", required=True, metavar="G", help=_GRADIENT_HELP)
    securing.add_argument("--minutes", required=True, type=int, metavar="M", help="of standing")
    securing.add_argument("--coaches", action="store_true", help="with --axles: they are coaches")
    securing.set_defaults(run=_secure)

    shunting = subparsers.add_parser("shunt", help="brakes needed for shunting (U 60, 63, 64)")
    shunting.add_argument("--series", metavar="S", help='of annex XV, such as "2 132 100"')
    shunting.add_argument("--axles", required=True, type=int, metavar="N", help="of the wagons")
    shunting.add_argument("--gradient", metavar="G", help=_GRADIENT_HELP)
    shunting.add_argument("--speed", type=int, metavar="V", help="in km/h")
    shunting.add_argument("--heavy", action="store_true", help="mostly over 15 t an axle")
    shunting.add_argument("--hump", action="store_true", help="to be humped or fly-shunted")
    shunting.add_argument("--fly", action="store_true", help="what stops a fly-shunted group")
    shunting.set_defaults(run=_shunt)

    for parser in (securing, shunting):
        add_rulebook_options(parser)
        parser.add_argument("--json", action="store_true", help="print the answer as JSON")


def _secure(arguments: argparse.Namespace) -> int:
    rulebook, gradient, minutes = chosen_rulebook(arguments), arguments.gradient, arguments.minutes
    if arguments.train:
        train = read_train(read_limited(arguments.train, MAX_BYTES))
        return _show(secure_train(train, gradient, minutes, rulebook), arguments)
    return _show(secure(arguments.axles, gradient, minutes, arguments.coaches, rulebook), arguments)


def _shunt(arguments: argparse.Namespace) -> int:
    rulebook = chosen_rulebook(arguments)
    if arguments.fly:
        return _show(fly_shunt(arguments.axles, rulebook), arguments)
    if lacking := [key for key in ("series", "gradient", "speed") if vars(arguments)[key] is None]:
        raise InputError(*(Problem("input.missing", field_name=f"--{key}") for key in lacking))
    answer = shunt(
        arguments.series,
        arguments.axles,
        arguments.gradient,
        arguments.speed,
        arguments.heavy,
        rulebook,
        arguments.hump,
    )
    return _show(answer, arguments)


def _show(answer: Securing | Shunting | FlyShunting, arguments: argparse.Namespace) -> int:
    lines = answer.describe(arguments.lang)
    if arguments.json:
        print(json.dumps(answer.model_dump(mode="json") | {"message": " ".join(lines)}))
    else:
        print("\n".join(lines))
    return 0
