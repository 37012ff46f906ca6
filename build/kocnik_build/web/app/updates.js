// Looks for a new release in the background, and switches to it only at a quiet moment.
import {
  downloadRelease, keepOnly, missingFiles, offeredRelease, storedRelease, storeRelease,
} from "./releases.js";

const CHECK_EVERY_MS = 15 * 60_000;
const UNTOUCHED_MS = 2 * 60_000;

let waiting;
let quiet = false;
let lastTouch = 0;
let checks = Promise.resolve();
let watching;

export function setQuiet(value) {
  quiet = value;
}

export async function applyUpdate() {
  const release = waiting;
  if (!release || (await missingFiles(release)).length || !quiet) return;
  await storeRelease("installed", release);
  location.reload();
}

export function stopWatching() {
  watching?.abort();
  waiting = undefined;
}

/** `onWaiting` hears whether a whole new release is ready. */
export async function watchForUpdates(installed, onWaiting) {
  stopWatching();
  const { signal } = (watching = new AbortController());
  const setWaiting = (release) => {
    if (signal.aborted) return;
    waiting = release?.id === installed.id ? undefined : release;
    onWaiting(Boolean(waiting));
  };
  // One at a time, and none dropped: the network may return while a check is still failing.
  const check = () =>
    (checks = checks
      .then(() => signal.aborted || fetchUpdate(installed, setWaiting))
      .catch((error) => console.debug("No update:", error)));

  for (const event of ["pointerdown", "keydown", "click", "focus"]) {
    addEventListener(event, () => (lastTouch = performance.now()), { capture: true, signal });
  }
  setInterval(() => performance.now() - lastTouch > UNTOUCHED_MS && applyUpdate(), 10_000);
  setInterval(check, CHECK_EVERY_MS);
  setWaiting(await storedRelease("waiting"));
  addEventListener("online", check, { signal });
  await check();
}

async function fetchUpdate(installed, setWaiting) {
  const offered = await offeredRelease();
  if (offered.id === waiting?.id) return;
  setWaiting(undefined);
  await keepOnly(installed, offered);
  await downloadRelease(offered);
  await storeRelease("waiting", offered);
  setWaiting(offered);
}
