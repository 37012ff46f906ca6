// Usage: node compile.mjs PYODIDE_FOLDER SOURCE.zip TARGET.zip
// Copies an archive, with .py files replaced by their bytecode less docstrings and column numbers.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const [folder, source, target] = process.argv.slice(2);
const { loadPyodide } = await import(pathToFileURL(join(folder, "pyodide.mjs")));
const pyodide = await loadPyodide({ indexURL: folder, env: { PYTHONNODEBUGRANGES: "1" } });
pyodide.FS.writeFile("source.zip", readFileSync(source));
pyodide.runPython(`
import ast, marshal, warnings
from importlib.util import MAGIC_NUMBER
from zipfile import ZipFile, ZipInfo
from zlib import compress

# These are imported only to read a wagon list. Their bare source is half as much to download.
AS_SOURCE = ("openpyxl/", "pypdf/", "xlrd/")

def bare(data):
    tree = ast.parse(data)
    for node in ast.walk(tree):
        if isinstance(node, (ast.Module, ast.ClassDef, ast.FunctionDef)) and ast.get_docstring(node):
            node.body = node.body[1:] or [ast.Pass()]
    return ast.unparse(tree).encode()

warnings.simplefilter("ignore", SyntaxWarning)
with ZipFile("source.zip") as source, ZipFile("target.zip", "w") as target:
    for name in source.namelist():
        data = source.read(name)
        if name.endswith(".py") and name.startswith(AS_SOURCE):
            data = bare(data)
        elif name.endswith(".py"):
            code = compile(data, name, "exec", dont_inherit=True, optimize=2)
            bytecode = MAGIC_NUMBER + bytes(12) + marshal.dumps(code)
            # A long table is much less to download as source.
            if len(compress(bytecode)) < 1.45 * len(compress(data)) + 5000:
                name, data = name + "c", bytecode
        target.writestr(ZipInfo(name), data)
`);
writeFileSync(target, pyodide.FS.readFile("target.zip"));
