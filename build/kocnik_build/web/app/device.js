// What Python may ask of the page. The other half is app/kocnik_app/tablet/platform/browser.py.
import { backgroundSync } from "./background.js";
import { ROOT } from "./place.js";

export { keepCopiesOf, keepCopy } from "./background.js";
export { applyUpdate, setQuiet } from "./updates.js";

// Listened for at once: the browser may make its offer before the app starts.
const offerToInstall = new Promise((resolve) => {
  addEventListener("beforeinstallprompt", (event) => {
    event.preventDefault();
    resolve((installOffer = event));
  });
});
let installOffer;
let wantAwake = false;
let wakeLock;

/** `report` hears each change of a field of Python's `Status`. */
export function watchStatus(report) {
  // Flutter scales all text by the root's font size.
  const scale = () => parseFloat(getComputedStyle(document.documentElement).fontSize) / 16;
  const reportScale = () => report({ text_scale: scale() });
  new MutationObserver(reportScale).observe(document.documentElement, { attributes: true });
  document.addEventListener("visibilitychange", reportScale);
  reportScale();
  const files = [new File([], "a.pdf", { type: "application/pdf" })];
  report({ can_share: Boolean(navigator.canShare?.({ files })) });
  offerToInstall.then(() => report({ can_install: true }));
  const isInstalled = navigator.standalone || matchMedia("(display-mode: standalone)").matches;
  // Every browser on an iPad is Safari underneath.
  const inSafari = navigator.vendor.startsWith("Apple") && !isInstalled;
  report({ cleared_if_unused: inSafari, screen_may_sleep: !navigator.wakeLock, silent: !navigator.vibrate });
  backgroundSync().then((sync) => report({ sends_when_closed: Boolean(sync) }));
  const persist = async () => {
    report({ persistent: await navigator.storage.persist().catch(() => false) });
  };
  // Chromium grants persistence to an installed app, so it is worth asking again.
  addEventListener("appinstalled", () => {
    report({ can_install: false });
    persist();
  });
  persist();
}

export async function install() {
  await installOffer?.prompt().catch(console.debug);
}

export async function request(path, headers, body, timeoutSeconds) {
  try {
    const response = await fetch(new URL(path, ROOT), {
      method: body ? "POST" : "GET",
      headers,
      body,
      cache: "no-store",
      redirect: "error",
      signal: AbortSignal.timeout(Math.ceil(timeoutSeconds * 1000)),
    });
    return {
      status: response.status,
      retryAfter: response.headers.get("Retry-After") ?? "",
      body: new Uint8Array(await response.arrayBuffer()),
    };
  } catch {
    return undefined;
  }
}

export function download(name, data, type) {
  const href = URL.createObjectURL(new Blob([data], { type }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** False if the system refused. Closing its sheet without a choice is no refusal. */
export function share(name, data, type) {
  const files = [new File([data], name, { type })];
  return navigator.share({ files }).then(
    () => true,
    (error) => error.name === "AbortError",
  );
}

/** In the browser's own viewer, which can print. The address must outlast its reading. */
export function showFile(data, type) {
  const href = URL.createObjectURL(new Blob([data], { type }));
  setTimeout(() => URL.revokeObjectURL(href), 600_000);
  return Boolean(open(href));
}

export async function pickFile(accept, maxBytes) {
  const input = Object.assign(document.createElement("input"), { type: "file", accept, hidden: true });
  document.body.append(input);
  await new Promise((resolve) => {
    input.onchange = input.oncancel = resolve;
    input.click();
  });
  input.remove();
  const [file] = input.files;
  if (!file) return undefined;
  const data = file.size <= maxBytes ? await file.arrayBuffer().catch(console.debug) : undefined;
  return { name: file.name, size: file.size, data: data && new Uint8Array(data) };
}

export async function pbkdf2(pin, salt, iterations) {
  const key = await crypto.subtle.importKey("raw", pin, "PBKDF2", false, ["deriveBits"]);
  const method = { name: "PBKDF2", hash: "SHA-256", salt, iterations };
  return new Uint8Array(await crypto.subtle.deriveBits(method, key, 256));
}

export function keepAwake(awake) {
  if (awake === wantAwake) return;
  wantAwake = awake;
  renewWakeLock();
}

function renewWakeLock() {
  wakeLock?.then((lock) => lock?.release());
  const wanted = wantAwake && !document.hidden;
  wakeLock = wanted ? navigator.wakeLock?.request("screen").catch(console.debug) : undefined;
}

// The browser drops the lock whenever the page is hidden.
document.addEventListener("visibilitychange", renewWakeLock);

export function vibrate(milliseconds) {
  if (navigator.userActivation?.hasBeenActive) navigator.vibrate?.(milliseconds);
}

export function setThemeColour(colour) {
  document.querySelector("meta[name=theme-color]").content = colour;
}

export async function measure(part, ...given) {
  return (await import("./self-test.js"))[part](...given);
}
