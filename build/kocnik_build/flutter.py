"""The parts of Flet's compiled web client that the app uses, with our fonts."""

import json
from importlib.metadata import distribution
from pathlib import Path

from kocnik_build.archives import Files

FLET_WEB = Path(str(distribution("flet-web").locate_file("flet_web/web")))
_ROBOTO = Path(str(distribution("font-roboto").locate_file("font_roboto/files")))

# A tablet downloads only the renderer that its browser runs.
RENDERERS = {
    "skwasm": ("main.dart.wasm", "main.dart.mjs", "canvaskit/skwasm.js", "canvaskit/skwasm.wasm"),
    "canvaskit": ("main.dart.js", "canvaskit/canvaskit.js", "canvaskit/canvaskit.wasm"),
}
_COMMON = (
    "flutter.js",
    "assets/AssetManifest.bin.json",
    "assets/fonts/MaterialIcons-Regular.otf",
    "assets/shaders/ink_sparkle.frag",
    "assets/shaders/stretch_effect.frag",
)
_FONT_MANIFEST = [
    {"family": "MaterialIcons", "fonts": [{"asset": "fonts/MaterialIcons-Regular.otf"}]},
    {
        "family": "Roboto",
        "fonts": [
            {"asset": "fonts/Roboto-Regular.ttf"},
            {"asset": "fonts/Roboto-Bold.ttf", "weight": 700},
        ],
    },
]


def client_files() -> Files:
    names = [*_COMMON, *(name for renderer in RENDERERS.values() for name in renderer)]
    files = {name: (FLET_WEB / name).read_bytes() for name in names}
    for name in ("Roboto-Regular.ttf", "Roboto-Bold.ttf"):
        files[f"assets/fonts/{name}"] = (_ROBOTO / name).read_bytes()
    files["assets/FontManifest.json"] = json.dumps(_FONT_MANIFEST).encode()
    return files
