// Looks for a new release in the background, and switches to it only at a quiet moment.
import {
  downloadRelease, keepOnly, missingFiles, offeredRelease, storedRelease, storeRelease,
} from "./releases.js";

const CHECK_EVERY_MS = 15 * 60_000;
const UNTOUCHED_MS = 2 * 60_000;

let waiting;
let quiet = false;
let lastTouch = 0;

export function setQuiet(value) {
  quiet = value;
}

export async function applyUpdate() {
  if (!waiting || (await missingFiles(waiting)).length || !quiet) return;
  await storeRelease("installed", waiting);
  location.reload();
}

/** `onWaiting` hears whether a whole new release is ready. */
export async function watchForUpdates(installed, onWaiting) {
  const setWaiting = (release) => {
    waiting = release?.id === installed.id ? undefined : release;
    onWaiting(Boolean(waiting));
  };
  let checking = false;
  const check = async () => {
    if (checking) return;
    checking = true;
    try {
      const offered = await offeredRelease();
      if (offered.id === waiting?.id) return;
      setWaiting(undefined);
      await keepOnly(installed, offered);
      await downloadRelease(offered);
      await storeRelease("waiting", offered);
      setWaiting(offered);
    } catch (error) {
      console.debug("No update this time:", error);
    } finally {
      checking = false;
    }
  };

  for (const event of ["pointerdown", "keydown", "click", "focus"]) {
    addEventListener(event, () => (lastTouch = performance.now()), { capture: true });
  }
  setInterval(() => performance.now() - lastTouch > UNTOUCHED_MS && applyUpdate(), 10_000);
  setInterval(check, CHECK_EVERY_MS);
  setWaiting(await storedRelease("waiting"));
  addEventListener("online", check);
  await check();
}
