"""Chromium's fake camera, which films a JPEG file, and things to hold before it."""

import io
import random

from PIL import Image, ImageFilter

from benchmarks.wagon_sides import LAYOUTS, SIZE, wagon_side
from kocnik.wire.handover import qr_png

# As long as a hand-over link can be: QR version 30.
DENSE_LINK = "https://kocnik.example/#h=K1-" + "".join(
    random.Random(30).choices("0123456789", k=4050)
)


class FakeLens:
    def __init__(self, folder):
        self._file = folder / "camera.mjpeg"
        self.flags = (
            "--use-fake-device-for-media-stream",
            f"--use-file-for-fake-video-capture={self._file}",
        )
        self.show(Image.new("RGB", SIZE, "gray"))

    def show(self, picture):
        """Chromium reads the file whenever the camera starts."""
        picture.convert("RGB").save(self._file, "JPEG", quality=85)

    def show_wagon(self, number):
        self.show(wagon_side(number, "dirty", random.Random(1), LAYOUTS[0]))

    def show_code(self, text):
        """Askew and a little out of focus, on two thirds of the picture's height."""
        code = Image.open(io.BytesIO(qr_png(text))).convert("L")
        picture = Image.new("L", SIZE, 90)
        picture.paste(code.resize((640, 640), Image.Resampling.BOX), (300, 150))
        picture = picture.rotate(7, Image.Resampling.BICUBIC, fillcolor=90)
        self.show(picture.filter(ImageFilter.GaussianBlur(0.8)))

    def show_screen(self, screenshot):
        """Another tablet, held so close that its width nearly fills the picture's height."""
        width = round(SIZE[1] * 0.85)
        screen = screenshot.convert("L").crop((0, 0, screenshot.width, screenshot.width * 5 // 4))
        picture = Image.new("L", SIZE, 60)
        picture.paste(screen.resize((width, width * 5 // 4), Image.Resampling.BOX), (230, -60))
        picture = picture.rotate(3, Image.Resampling.BICUBIC, fillcolor=60)
        self.show(picture.filter(ImageFilter.GaussianBlur(0.6)))
