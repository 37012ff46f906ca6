// Starts Python. The first start of a release imports everything and saves the interpreter's
// memory; every later start only copies that back.
import { listArchive, mountArchives, partOf } from "./archives.js";
import { fileAddress, NAME, ROOT } from "./place.js";
import createModule from "./python/pyodide.asm.mjs";
import { loadPyodide } from "./python/pyodide.mjs";
import { forgetSnapshot, saveSnapshot, splitSnapshot, usedRanges, withSnapshot } from "./snapshot.js";

const PACKAGES = "/lib/python3.14/site-packages";
const ARCHIVES = ["stdlib", "libraries", "core", "data", "screens"];
const FONTS = ["Roboto-Regular.ttf", "Roboto-Bold.ttf"];

const address = (path) => new URL(path, import.meta.url).href;

/** Taken from the cache, a file stays on the disk. The service worker mends a hole in it. */
async function blobOf(release, path) {
  const listed = release?.files.find((file) => new URL(file.path, ROOT).href === address(path));
  const options = { cacheName: NAME, ignoreVary: true };
  const cached = listed && (await caches.match(fileAddress(listed), options));
  const response = cached ?? (await fetch(address(path)));
  if (!response.ok) throw new Error(`${path}: HTTP ${response.status}`);
  return response.blob();
}

async function pythonFiles(release) {
  const archive = async (name) => listArchive(await blobOf(release, `python/${name}.zip`));
  // The forms use the same two fonts as the screens.
  const font = async (name) => {
    const blob = await blobOf(release, `assets/fonts/${name}`);
    return [[`font_roboto/files/${name}`, [blob, 0, blob.size]]];
  };
  return (await Promise.all([...ARCHIVES.map(archive), ...FONTS.map(font)])).flat();
}

// Compiled extensions are linked before Python starts and always in the same order. So they lie at
// the same addresses in every start, which a snapshot relies on.
async function installFiles(Module, files) {
  mountArchives(Module.FS, PACKAGES, files);
  for (const [name, place] of files.filter(([name]) => name.endsWith(".so"))) {
    const [path, flags] = [`${PACKAGES}/${name}`, { loadAsync: true, nodelete: true }];
    const data = new Uint8Array(await partOf(place).arrayBuffer());
    Module.preloadedWasm[path] = await Module.loadWebAssemblyModule(data, flags, path, {});
  }
}

function load(files, options, onModule = () => {}) {
  return new Promise((resolve, reject) => {
    const beforePython = (Module) => {
      Module.addRunDependency("packages");
      files
        .then((files) => installFiles(Module, files))
        .then(() => Module.removeRunDependency("packages"))
        .catch(reject);
    };
    loadPyodide({
      indexURL: address("python/"),
      // Pyodide would hold all of this in memory, so the standard library is among the packages.
      stdLibURL: address("python/empty.zip"),
      lockFileContents: { info: { abi_version: "2026_0", python: "3.14" }, packages: {} },
      env: { PYTHONDONTWRITEBYTECODE: "1", PYTHONPATH: PACKAGES },
      stderr: (line) => console.error(line),
      async createPyodideModule(settings) {
        const Module = await createModule({
          ...settings,
          INITIAL_MEMORY: undefined,
          preRun: [...settings.preRun, beforePython],
          instantiateWasm(imports, done) {
            // SQLite flushes with fdatasync, which Emscripten leaves empty.
            imports.env.__syscall_fdatasync = (fd) => -imports.wasi_snapshot_preview1.fd_sync(fd);
            return settings.instantiateWasm(imports, done);
          },
        });
        onModule(Module);
        return Module;
      },
      ...options,
    }).then(resolve, reject);
  });
}

/** Pyodide gets only the snapshot's header, and finds the memory filled already. */
function restore(files, header, memoryBytes, fill) {
  return load(files, { _loadSnapshot: header }, (Module) => {
    if (memoryBytes > Module.HEAP8.length) Module.growMemory(memoryBytes);
    fill(Module.HEAPU8);
  });
}

// Chromium keeps a streamed module's optimised code, but only as it first stands in a session. So
// the first interpreter is not streamed, and the second brings what the imports have optimised.
function dontStreamOnce() {
  const streaming = WebAssembly.instantiateStreaming;
  WebAssembly.instantiateStreaming = async (response, imports) => {
    WebAssembly.instantiateStreaming = streaming;
    return WebAssembly.instantiate(await (await response).arrayBuffer(), imports);
  };
}

async function makeSnapshot(files, key) {
  dontStreamOnce();
  const fresh = await load(files, { _makeSnapshot: true });
  fresh.runPython("from kocnik_app.tablet.warm_up import warm_up; warm_up()");
  const { header, memory } = splitSnapshot(fresh.makeMemorySnapshot());
  let ranges;
  const pyodide = await restore(files, header, memory.length, (heap) => {
    ranges = usedRanges(memory, heap);
    for (const [start, end] of ranges) heap.set(memory.subarray(start, end), start);
  });
  await forgetSnapshot();
  await saveSnapshot(key, { header, memory }, ranges).catch(console.warn);
  // Or it would be kept for good, by the closure above.
  structuredClone(null, { transfer: [memory.buffer] });
  return pyodide;
}

/** `release` is undefined when the app is not installed; then nothing is saved. */
export async function startPython(release, onPreparing) {
  const files = pythonFiles(release);
  if (!release) return load(files);
  // The memory holds what Python found out about this browser.
  const key = `${release.id} ${navigator.userAgent}`;
  try {
    const restored = await withSnapshot(key, (...saved) => restore(files, ...saved));
    if (restored) return restored;
    onPreparing();
    return await makeSnapshot(files, key);
  } catch (error) {
    console.error("Starting without a snapshot:", error);
    await forgetSnapshot();
    return load(files);
  }
}
