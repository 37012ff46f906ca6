"""Draws made-up wagon sides with a truth.csv, for the camera's benchmark.

Run `.venv/bin/python -m benchmarks.wagon_sides FOLDER [--count N] [--seed N]`.
"""

import argparse
import csv
import math
import random
from importlib.metadata import distribution
from pathlib import Path

from PIL import Image, ImageChops, ImageDraw, ImageEnhance, ImageFilter, ImageFont

from kocnik.trains.vehicle_number import check_digit

SIZE = (1280, 960)
FONTS = Path(str(distribution("font-roboto").locate_file("font_roboto/files")))
WEIGHTS = ("Regular", "Medium", "Bold", "Black")
KEEPERS = {
    "78": "HR-HŽC", "79": "SI-SŽ", "80": "D-DB", "81": "A-RCW", "55": "H-RCH", "54": "CZ-ČDC",
    "51": "PL-PKPC", "72": "SRB-SK", "83": "I-MIR", "84": "NL-ERSA", "56": "SK-ZSSKC",
}  # fmt: skip
SERIES = ("Eanos", "Habbins", "Sgnss", "Zacns", "Tadds", "Rgs-z", "Shimmns 708")
# The side's colour and the paint's.
LIVERIES = (
    ((112, 58, 44), (232, 228, 215)), ((38, 70, 120), (235, 235, 235)),
    ((58, 60, 62), (225, 220, 200)), ((175, 178, 178), (25, 25, 28)),
    ((150, 40, 35), (240, 235, 230)), ((45, 85, 60), (230, 205, 90)),
    ((215, 212, 200), (40, 40, 60)),
)  # fmt: skip
LAYOUTS = (
    "{a}  {mark}\n{b}  {keeper}\n{c} {d}-{k}\n{series}",
    "{a}  {mark}\n{b}  {keeper}\n{c} {d}-{k}\n{series}\n{code}",
    "{a}     {mark}\n{b}     {keeper}\n{c:.3} {c[3]} {d} - {k}\n{series}",
    "{a} {b} {c} {d}-{k}\n{mark} {keeper} {series}",
    "{keeper} {a} {b} {c:.2}-{c[2]}{c[3]} {d}-{k}",
    "{a} {mark} {b} {keeper} {c} {d}-{k}",
    "{a} {b}\n{c} {d}-{k}",
)
TROUBLES = ("plain", "tilted", "dirty", "dark", "blurred", "far", "mixed")
# These are made to mislead, and most cannot be read. Any number but the painted one is wrong.
UNREADABLE = ("covered", "cut-off", "smeared", "flaking")
WITHOUT_NUMBER = ("no-number", "bad-check")
KINDS = (*TROUBLES, *TROUBLES, *UNREADABLE, *WITHOUT_NUMBER)


def made_up_number(chance):
    start = chance.choice(("21", "31", "33", "37", "81", "82")) + chance.choice(list(KEEPERS))
    first = start + f"{chance.randrange(10**7):07}"
    return first + str(check_digit(first))


def inscription(number, chance, layout=None):
    return (layout or chance.choice(LAYOUTS)).format(
        a=number[:2],
        b=number[2:4],
        c=number[4:8],
        d=number[8:11],
        k=number[11],
        mark=chance.choice(("RIV", "TEN", "RIV MC")),
        keeper=KEEPERS.get(number[2:4], "HR-HŽC"),
        series=chance.choice(SERIES),
        code=chance.randrange(1000, 9999),
    )


def other_inscription(chance):
    """What else is painted on wagons. Some of it has twelve digits."""

    def figures(count):
        return "".join(chance.choices("0123456789", k=count))

    return chance.choice(
        (
            f"A     B     C\n{figures(2)},0  {figures(2)},5  {figures(2)},0\n120  00,0",
            f"{figures(2)} {figures(3)} kg\n{figures(2)},{figures(2)} m\n{figures(2)} t",
            f"6 REV {figures(3)} {figures(2)}.{figures(2)}.{figures(2)} +3M",
            f"Tel. +385 {figures(2)} {figures(3)} {figures(4)}",
            f"{figures(4)} {figures(4)} {figures(4)}",
            f"ABCU {figures(6)} {figures(1)}\n{figures(2)}G1",
            f"{figures(2)}\n{figures(4)}\n{figures(2)} {figures(3)} l",
            f"KE-GP-A\nMAX {figures(2)} t\n{figures(3)} {figures(3)}-{figures(1)}",
        )
    )


def noise(size, grain, chance):
    small = (max(2, size[0] // grain), max(2, size[1] // grain))
    speckles = Image.frombytes("L", small, chance.randbytes(small[0] * small[1]))
    return speckles.resize(size, Image.Resampling.BICUBIC)


def lettering(words, height, chance):
    """A mask of the words, whose digits are `height` pixels high."""
    font = ImageFont.truetype(FONTS / f"Roboto-{chance.choice(WEIGHTS)}.ttf", height / 0.71)
    pitch, rows = height * chance.uniform(1.3, 1.8), words.split("\n")
    width = math.ceil(max(map(font.getlength, rows))) + 4
    mask = Image.new("L", (width, math.ceil(pitch * (len(rows) - 1) + 1.3 * height)))
    draw, stencilled = ImageDraw.Draw(mask), chance.random() < 0.25
    for index, row in enumerate(rows):
        base = pitch * index + 1.05 * height
        draw.text((2, base), row, 255, font, "ls")
        for at in (at for at, sign in enumerate(row) if stencilled and sign in "0689"):
            x = 2 + font.getlength(row[:at]) + font.getlength(row[at]) / 2
            draw.line((x, base - 1.05 * height, x, base + 2), 0, max(1, round(height / 16)))
    return mask.resize((round(width * chance.uniform(0.75, 1.1)), mask.height))


def bare_side(colour, chance):
    side = Image.new("RGB", SIZE, colour)
    side = Image.blend(side, noise(SIZE, 160, chance).convert("RGB"), 0.12)
    draw = ImageDraw.Draw(side, "RGBA")
    for x in range(chance.randrange(300), SIZE[0], chance.randrange(300, 700)):
        draw.rectangle((x, 0, x + 26, SIZE[1]), (255, 255, 255, 22))
        draw.rectangle((x + 26, 0, x + 36, SIZE[1]), (0, 0, 0, 70))
    return side


def soil(side, height, amount, chance):
    rust = noise(SIZE, max(3, round(height / 6)), chance).point(
        lambda v: 200 * (v > 255 - 30 * amount)
    )
    side.paste((84, 52, 32), mask=rust.filter(ImageFilter.GaussianBlur(1)))
    side.paste((70, 62, 52), mask=noise(SIZE, 110, chance).point(lambda v: v * 0.6 * amount))
    draw = ImageDraw.Draw(side, "RGBA")
    for _ in range(round(50 * amount)):
        x, y = chance.randrange(SIZE[0]), chance.randrange(SIZE[1])
        run = (x, y, x + chance.uniform(-30, 30), y + chance.uniform(40, 400))
        shade = chance.choice(((50, 35, 25, 110), (220, 220, 210, 80)))
        draw.line(run, shade, chance.randint(1, max(2, round(height / 9))))


def tilt(side, degrees, squint, colour):
    """`squint` shortens one edge, as when the side is seen from along the train."""
    (width, height), inset = SIZE, abs(squint) * SIZE[1]
    left, right = (inset, 0) if squint > 0 else (0, inset)
    corners = (0, -left, 0, height + left, width, height + right, width, -right)
    side = side.transform(SIZE, Image.Transform.QUAD, corners, Image.BICUBIC, fillcolor=colour)
    return side.rotate(degrees, Image.BICUBIC, fillcolor=colour)


def by_lamp(side, brightness, chance):
    beam = ImageChops.invert(Image.radial_gradient("L")).resize(SIZE).convert("RGB")
    side = ImageEnhance.Brightness(ImageChops.multiply(side, beam)).enhance(brightness)
    return Image.blend(side, noise(SIZE, 2, chance).convert("RGB"), 0.06)


def shake(side, pixels):
    blurred = side
    for step in range(1, math.ceil(pixels) + 1):
        blurred = Image.blend(blurred, ImageChops.offset(side, step, step // 3), 1 / (step + 1))
    return blurred


def wagon_side(number, kind, chance, layout=None):
    colour, paint = chance.choice(LIVERIES)
    side = bare_side(colour, chance)
    words = (
        other_inscription(chance) if kind == "no-number" else inscription(number, chance, layout)
    )
    height = chance.uniform(13, 22) if kind == "far" else chance.uniform(28, 95)
    mask = lettering(words, height, chance)
    if (fit := min(880 / mask.width, 520 / mask.height)) < 1:
        mask, height = mask.resize((int(mask.width * fit), int(mask.height * fit))), height * fit
    x = round((SIZE[0] - mask.width) * chance.uniform(0.35, 0.65))
    y = round((SIZE[1] - mask.height) * chance.uniform(0.35, 0.6))
    if kind == "cut-off":
        x = -round(height * chance.uniform(0.7, 2)) if words[0].isdigit() else -mask.width // 2
    if kind == "flaking":
        left_on = chance.uniform(150, 200)
        flakes = noise(mask.size, max(2, round(height / 4)), chance)
        mask = ImageChops.multiply(mask, flakes.point(lambda v: 255 * (v < left_on)))
    wear = chance.uniform(0.7, 1)
    side.paste(paint, (x, y), mask.point(lambda v: v * wear))
    for top in (chance.randrange(10, 60), y + mask.height + round(height * chance.uniform(0.8, 3))):
        if chance.random() < 0.6:
            other = lettering(other_inscription(chance), min(height * 0.6, 30), chance)
            side.paste(paint, (chance.randrange(50, 800), top), other)
    if kind == "covered":
        left = x + mask.width * chance.uniform(0.3, 0.5)
        cover = (left, y - 9, left + 1.6 * height, y + mask.height + 9)
        ImageDraw.Draw(side).rectangle(cover, chance.choice(LIVERIES)[0])

    def share(trouble):
        return chance.uniform(0.6, 1) * (1 if kind == trouble else 0.6 if kind == "mixed" else 0.15)

    soil(side, height, share("dirty"), chance)
    turn, squint = (chance.choice((-1, 1)) * share("tilted") for _ in range(2))
    if kind != "cut-off":
        side = tilt(side, 22 * turn, 0.25 * squint, colour)
    blur = height * (0.3 if kind == "smeared" else 0.075 * share("blurred"))
    side = (
        shake(side, 2.2 * blur)
        if chance.random() < 0.4 and kind != "smeared"
        else (side.filter(ImageFilter.GaussianBlur(blur)))
    )
    if kind in ("dark", "mixed"):
        side = by_lamp(side, chance.uniform(0.2, 0.45) if kind == "dark" else 0.7, chance)
    return side


def draw_folder(folder, count, seed):
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "truth.csv").open("w", newline="", encoding="utf-8") as file:
        truth = csv.writer(file)
        truth.writerow(("file", "number", "kind", "label"))
        for index in range(count):
            chance, kind = random.Random(f"{seed} {index}"), KINDS[index % len(KINDS)]
            number, name = made_up_number(chance), f"{index:03}-{kind}.jpg"
            if kind == "bad-check":
                number = number[:-1] + str((int(number[-1]) + chance.randint(1, 9)) % 10)
            wagon_side(number, kind, chance).save(folder / name, quality=chance.randint(55, 90))
            truth.writerow((name, "" if kind in WITHOUT_NUMBER else number, kind, "made up"))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--count", type=int, default=400)
    parser.add_argument("--seed", type=int, default=278)
    draw_folder(**vars(parser.parse_args()))
