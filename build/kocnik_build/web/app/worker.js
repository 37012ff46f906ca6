// The worker in which Python runs. Flet's packets and our calls share its one message port.
import { DATABASE, mountFiles, openFiles } from "./disk.js";
import { ROOT } from "./place.js";
import { startPython } from "./python.js";
import { forgetSnapshot } from "./snapshot.js";

const flet = { documentUrl: ROOT.href };
const questions = new Map();
const earlyEvents = [];
const unsent = [];
let lastQuestion = 0;
let hear = (message) => earlyEvents.push(message);

const page = {
  url: ROOT.href,
  tell: (call, args) => postMessage({ call, args }),
  ask(call, args) {
    const id = ++lastQuestion;
    postMessage({ call, args, id });
    return new Promise((resolve, reject) => questions.set(id, { resolve, reject }));
  },
  listen(listener) {
    hear = ({ event, value }) => listener(event, value);
    earlyEvents.splice(0).forEach(hear);
  },
};

// All that one action changes arrives together, so the client draws it in one frame.
function sendToClient(packet) {
  if (unsent.push(packet) > 1) return;
  queueMicrotask(() => {
    const packets = unsent.splice(0);
    postMessage({ packets }, packets.map(({ buffer }) => buffer));
  });
}

async function fail(error) {
  await forgetSnapshot();
  page.tell("fail", [String(error)]);
}

async function start(release) {
  const [pyodide, files] = await Promise.all([
    startPython(release, () => page.tell("preparing", [])),
    openFiles(),
  ]);
  pyodide._api.on_fatal = fail;
  mountFiles(pyodide.FS, files);
  pyodide.registerJsModule("flet_js", flet);
  await pyodide.pyimport("kocnik_app.tablet.entry").run(page, DATABASE);
  await flet.start_connection((bytes) => sendToClient(bytes.toJs()));
  page.tell("ready", []);
}

onmessage = ({ data }) => {
  if (data instanceof Uint8Array) {
    flet.send(data);
  } else if ("event" in data) {
    hear(data);
  } else if ("id" in data) {
    const { resolve, reject } = questions.get(data.id);
    questions.delete(data.id);
    if (data.error) reject(new Error(data.error));
    else resolve(data.value);
  } else {
    start(data.release).catch(fail);
  }
};
