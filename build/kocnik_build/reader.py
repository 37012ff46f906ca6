"""Installs the wagon-number reader in an office: PP-OCRv6 small, and onnxruntime-web to run it."""

import gzip
import logging
import os
import shutil
from dataclasses import dataclass
from http.client import HTTPException
from pathlib import Path
from urllib.request import urlopen

import brotli

from kocnik.base.errors import InputError
from kocnik_build.addons import licences, with_listing
from kocnik_build.archives import Files
from kocnik_build.cache import kept, sha256
from kocnik_build.npm import Package, package_files

HUB = "https://huggingface.co"
HUB_TIMEOUT_S = 60
LARGEST_MODEL_BYTES = 25_000_000


@dataclass(frozen=True)
class OcrModel:
    """`copies` are the hashes of the same model as others have packed it."""

    repository: str
    revision: str
    sha256: str
    copies: tuple[str, ...] = ()


# The copies are those in the rapidocr package, version 3.10.0.
MODELS = {
    "detection.onnx": OcrModel(
        "PaddlePaddle/PP-OCRv6_small_det_onnx",
        "28fe5895c24fd108c19eb3e8479f4ab385fbfc62",
        "d73e0058b7a8086bbd57f3d10b8bcd4ff95363f67e06e2762b5e814fe9c9410e",
        ("090f04abcd9d9a7498bc4ebf677e4cb9bdce1fe4197ddb7e529f1ef44e1ff94f",),
    ),
    "recognition.onnx": OcrModel(
        "PaddlePaddle/PP-OCRv6_small_rec_onnx",
        "b8f84f0b80c529de40b4fbb3544b84fa7233a513",
        "5435fd747c9e0efe15a96d0b378d5bd157e9492ed8fd80edf08f30d02fa24634",
        ("6f327246b50388f3c176ae304bd95767ea6dc0c9ae92153ef8cbe210b3c14884",),
    ),
}
RUNTIME = Package(
    "onnxruntime-web", "1.31.1", "bdccdb9fbb9ab537247c0c734e9b1d2b1b338b4f2a09faa58f0dc1cfa27c312c"
)
_RUNTIME_FILES = {
    "runtime.mjs": "dist/ort.wasm.bundle.min.mjs",
    "runtime.wasm": "dist/ort-wasm-simd-threaded.wasm",
}
_NOTICE = """\
detection.onnx and recognition.onnx are the PP-OCRv6 small models of PaddleOCR, copyright the
PaddlePaddle Authors, under the Apache License 2.0, which stands at the end of this file.

runtime.mjs and runtime.wasm are ONNX Runtime Web, under the MIT License:

Copyright (c) Microsoft Corporation

Permission is hereby granted, free of charge, to any person obtaining a copy of this software and
associated documentation files (the "Software"), to deal in the Software without restriction,
including without limitation the rights to use, copy, modify, merge, publish, distribute,
sublicense, and/or sell copies of the Software, and to permit persons to whom the Software is
furnished to do so, subject to the following conditions:

The above copyright notice and this permission notice shall be included in all copies or
substantial portions of the Software.

THE SOFTWARE IS PROVIDED "AS IS", WITHOUT WARRANTY OF ANY KIND, EXPRESS OR IMPLIED, INCLUDING BUT
NOT LIMITED TO THE WARRANTIES OF MERCHANTABILITY, FITNESS FOR A PARTICULAR PURPOSE AND
NONINFRINGEMENT. IN NO EVENT SHALL THE AUTHORS OR COPYRIGHT HOLDERS BE LIABLE FOR ANY CLAIM,
DAMAGES OR OTHER LIABILITY, WHETHER IN AN ACTION OF CONTRACT, TORT OR OTHERWISE, ARISING FROM, OUT
OF OR IN CONNECTION WITH THE SOFTWARE OR THE USE OR OTHER DEALINGS IN THE SOFTWARE.
"""

log = logging.getLogger(__name__)


def install_reader(target: Path, cache_dir: Path, source: Path | None = None) -> int:
    """Gives the bytes that a tablet will download. A failure leaves an earlier reader in place.

    `source` is a folder with the models. It may hold the runtime's package too.
    """
    files = _models_in(source) if source else _models_from_hub(cache_dir / "models")
    packages = cache_dir / "packages"
    if source and (source / RUNTIME.file_name).is_file():
        packages = source
    files |= package_files(RUNTIME, _RUNTIME_FILES, packages)
    files["LICENCES.txt"] = licences(_NOTICE.encode())
    _replace_folder(target, with_listing("reader", files))
    return sum(twin.stat().st_size for twin in target.glob("*.br"))


def _models_in(folder: Path) -> Files:
    """Known by their hashes: the makers give both files the same name."""
    if not folder.is_dir():
        raise InputError.of("addons.no-folder", folder=folder)
    files: Files = {}
    for path in folder.rglob("*.[oO][nN][nN][xX]"):
        if path.is_file() and path.stat().st_size <= LARGEST_MODEL_BYTES:
            data = path.read_bytes()
            digest = sha256(data)
            files |= {
                name: data
                for name, model in MODELS.items()
                if digest in (model.sha256, *model.copies)
            }
    for name, model in MODELS.items():
        if name not in files:
            raise InputError.of(
                "addons.no-model", folder=folder, address=_address(model), sha256=model.sha256
            )
    return files


def _models_from_hub(folder: Path) -> Files:
    def fetched(model: OcrModel) -> bytes:
        path = kept(folder / model.sha256, lambda: _download(model))
        data = path.read_bytes()
        if sha256(data) != model.sha256:
            raise InputError.of("addons.altered-file", path=path)
        return data

    return {name: fetched(model) for name, model in MODELS.items()}


def _address(model: OcrModel) -> str:
    hub = (os.environ.get("HF_ENDPOINT") or HUB).rstrip("/")
    return f"{hub}/{model.repository}/resolve/{model.revision}/inference.onnx"


def _download(model: OcrModel) -> bytes:
    log.info("Fetching %s", model.repository)
    try:
        with urlopen(_address(model), timeout=HUB_TIMEOUT_S) as response:
            data: bytes = response.read(LARGEST_MODEL_BYTES)
    except (OSError, HTTPException, ValueError) as error:
        addresses = "\n    ".join(map(_address, MODELS.values()))
        raise InputError.of(
            "addons.no-hub", name=model.repository, cause=error, addresses=addresses
        ) from None
    if sha256(data) != model.sha256:
        raise InputError.of("addons.altered-download", name=model.repository)
    return data


def _replace_folder(target: Path, files: Files) -> None:
    """Whole or not at all, since the office may be serving it."""
    unfinished = target.with_name(f"{target.name}.unfinished")
    shutil.rmtree(unfinished, ignore_errors=True)
    unfinished.mkdir(parents=True)
    for name, data in files.items():
        (unfinished / name).write_bytes(data)
        (unfinished / f"{name}.gz").write_bytes(gzip.compress(data, 6, mtime=0))
        (unfinished / f"{name}.br").write_bytes(brotli.compress(data, quality=7, lgwin=24))
    if target.exists():
        shutil.rmtree(target)
    unfinished.rename(target)
