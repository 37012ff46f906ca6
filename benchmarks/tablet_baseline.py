"""A one-button Flet app on the same runtime, packaged the way `flet publish --no-cdn` does it."""

import shutil
import zipfile
from importlib.metadata import files

from flet_web import patch_font_manifest_json, patch_index_html

from kocnik_build.archives import read_zip
from kocnik_build.cache import default_cache_dir
from kocnik_build.flutter import FLET_WEB
from kocnik_build.wheels import wasm_wheels

MAIN = """
import flet as ft

def main(page):
    count = ft.Text("0", size=40)

    def add(event):
        count.value = str(int(count.value) + 1)

    page.add(count, ft.Button("Add", on_click=add))

ft.run(main)
"""


def build_baseline(site):
    shutil.copytree(FLET_WEB, site)
    patch_index_html(
        site / "index.html",
        base_href="/",
        pyodide=True,
        pyodide_script_path="main.py",
        app_package_url="app.zip",
        no_cdn=True,
    )
    patch_font_manifest_json(site / "assets" / "FontManifest.json")
    (msgpack,) = (w for w in wasm_wheels(default_cache_dir() / "wheels") if "msgpack" in w.name)
    packages = read_zip(msgpack)
    for name in ("flet", "repath", "six"):
        packages |= {str(f): f.read_binary() for f in files(name) if f.suffix in (".py", ".json")}
    # The libraries lie in the archive, which spares it the stock start's visit to a registry.
    with zipfile.ZipFile(site / "app.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("main.py", MAIN)
        for name, data in packages.items():
            archive.writestr(f"__pypackages__/{name}", data)
    return site
