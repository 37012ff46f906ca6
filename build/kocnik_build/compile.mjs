// Usage: node compile.mjs PYODIDE_FOLDER SOURCE.zip TARGET.zip
// Copies an archive, with each .py replaced by its bytecode less docstrings and column numbers.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const [folder, source, target] = process.argv.slice(2);
const { loadPyodide } = await import(pathToFileURL(join(folder, "pyodide.mjs")));
const pyodide = await loadPyodide({ indexURL: folder, env: { PYTHONNODEBUGRANGES: "1" } });
pyodide.FS.writeFile("source.zip", readFileSync(source));
pyodide.runPython(`
import marshal, warnings
from importlib.util import MAGIC_NUMBER
from zipfile import ZipFile, ZipInfo

warnings.simplefilter("ignore", SyntaxWarning)
with ZipFile("source.zip") as source, ZipFile("target.zip", "w") as target:
    for name in source.namelist():
        data = source.read(name)
        # A table whose bytecode is three times as much to download.
        if name.endswith(".py") and name != "pypdf/_codecs/adobe_glyphs.py":
            code = compile(data, name, "exec", dont_inherit=True, optimize=2)
            name, data = name + "c", MAGIC_NUMBER + bytes(12) + marshal.dumps(code)
        target.writestr(ZipInfo(name), data)
`);
writeFileSync(target, pyodide.FS.readFile("target.zip"));
