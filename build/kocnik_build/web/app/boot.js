// The page's entry: one tab only, install for offline use, then Python and Flutter side by side.
import { watchAddons } from "./addons.js";
import * as camera from "./camera.js";
import { startClient } from "./client.js";
import * as device from "./device.js";
import * as keys from "./keys.js";
import {
  catchBackButton, deliverLinksTo, passLinkOn, stopDeliveringLinks, takeLinkFromAddress,
} from "./navigation.js";
import { NAME, ROOT } from "./place.js";
import { downloadRelease, offeredRelease, storedRelease, storeRelease } from "./releases.js";
import { applyUpdate, setQuiet, stopWatching, watchForUpdates } from "./updates.js";

const OTHER_TAB_CLOSING_MS = 1000;
const START_TAKES_AT_MOST_MS = 180_000;

const cover = document.getElementById("boot");
let worker;

function show(id, onButton = () => location.reload()) {
  cover.hidden = false;
  for (const section of cover.querySelectorAll("section")) section.hidden = section.id !== id;
  const button = cover.querySelector(`#${id} button`);
  if (button) button.onclick = onButton;
}

function stopPython() {
  worker?.terminate();
  camera.closeCamera();
  stopDeliveringLinks();
}

async function fail(error) {
  console.error(error);
  stopPython();
  cover.querySelector("pre").textContent = String(error).slice(-1500);
  show("failed");
  // The next release may be the cure.
  const installed = await storedRelease("installed");
  setQuiet(true);
  if (installed) await watchForUpdates(installed, applyUpdate);
}

/** Resolves to whether this tab now holds the lock, which it keeps until another takes it. */
function lock(options) {
  return new Promise((resolve) => {
    let held = false;
    const holdForGood = () => new Promise(() => resolve((held = true)));
    navigator.locks.request(NAME, options, holdForGood).catch(() => {
      if (!held) return resolve(false);
      stopPython();
      stopWatching();
      offerTakeOver();
    });
  });
}

function offerTakeOver() {
  show("elsewhere", () => lock({ steal: true }).then(() => location.reload()));
  passLinkOn().then((passed) => (document.getElementById("link-passed").hidden = !passed));
}

/** Resolves to false where the browser allows no offline copy, as with an untrusted certificate. */
async function install(installed) {
  try {
    await navigator.serviceWorker.register(new URL("sw.js", ROOT));
  } catch {
    return false;
  }
  await navigator.serviceWorker.ready;
  if (installed) return true;
  show("installing");
  const release = await offeredRelease();
  await downloadRelease(release, (share) => (cover.querySelector("progress").value = share));
  await storeRelease("installed", release);
  return true;
}

/** Asked only before the install, so that it costs later starts nothing. */
function hasSyncHandles() {
  const trial = new Worker(new URL("needs-worker.js", import.meta.url), { type: "module" });
  return new Promise((resolve) => {
    trial.onmessage = ({ data }) => resolve(data);
    // It did not load. The install will say that the network is to blame.
    trial.onerror = () => resolve(true);
  }).finally(() => trial.terminate());
}

function run(release) {
  worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
  worker.onerror = (event) => fail(event.message ?? "Python's worker did not load");
  worker.postMessage({ release });
  const emit = (event, value) => worker.postMessage({ event, value });
  const status = { offline_ready: Boolean(release) };
  const report = (change) => emit("status", Object.assign(status, change));
  const watchdog = setTimeout(fail, START_TAKES_AT_MOST_MS, "The start took too long");

  const pythonReady = new Promise((ready) => {
    const calls = {
      ...device,
      ...camera,
      ...keys,
      ready,
      fail,
      preparing: () => show("preparing"),
      shown() {
        if (cover.hidden) return;
        clearTimeout(watchdog);
        cover.hidden = true;
        performance.mark("shown");
        deliverLinksTo((link) => emit("link", link));
        if (release) watchForUpdates(release, (waiting) => report({ update_waiting: waiting }));
        watchAddons(report);
      },
    };
    worker.addEventListener("message", async ({ data: { call, id, args } }) => {
      if (!call) return;
      try {
        const value = await calls[call](...args);
        if (id) worker.postMessage({ id, value });
      } catch (error) {
        if (id) worker.postMessage({ id, error: String(error) });
        else console.error(error);
      }
    });
  });
  for (const event of ["error", "unhandledrejection"]) {
    addEventListener(event, ({ error, reason }) => cover.hidden || fail(error ?? reason), { once: true });
  }
  device.watchStatus(report);
  addEventListener("online", () => emit("online"));
  catchBackButton(() => camera.closeCamera() || emit("back"));
  return startClient(worker, pythonReady);
}

async function boot() {
  // needs.js has said why not.
  if (!globalThis.browserFits) return;
  const storage = await navigator.storage.getDirectory().catch(console.debug);
  if (!storage) return refuseBrowser(["Origin private file system"]);
  takeLinkFromAddress();
  if (!(await lock({ signal: AbortSignal.timeout(OTHER_TAB_CLOSING_MS) }))) return offerTakeOver();

  const installed = await storedRelease("installed");
  if (installed && navigator.serviceWorker?.controller) return run(installed);
  if (!(await hasSyncHandles())) return refuseBrowser(["Synchronous file handles"]);
  try {
    // The reload puts the page in the service worker's hands.
    if (await install(installed)) return location.reload();
  } catch (error) {
    if (error.name !== "QuotaExceededError") {
      addEventListener("online", () => location.reload());
      return show("interrupted");
    }
  }
  show("starting");
  return run(undefined);
}

document.addEventListener("DOMContentLoaded", () => boot().catch(fail));
