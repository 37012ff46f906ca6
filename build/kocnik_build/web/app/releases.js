// Downloads releases into the cache from which sw.js serves. Files are kept by their hash, so only
// changed ones are fetched. One entry, "installed", names the release in use: the switch is atomic.
// An add-on is listed like a release, and names its own cache as `cacheName`.
import { RENDERER } from "./client.js";
import { fileAddress, NAME, ROOT } from "./place.js";

const STALLED_MS = 30_000;

const address = (path) => new URL(path, ROOT).href;
const cacheOf = (release) => caches.open(release.cacheName ?? NAME);
const neededFiles = (release) => release.files.filter((file) => (file.only ?? RENDERER) === RENDERER);

/** `slot` is "installed", or "waiting" for a release that is downloaded whole but not in use. */
export async function storedRelease(slot, cacheName = NAME) {
  const cache = await caches.open(cacheName);
  return (await cache.match(address(slot)))?.json();
}

export async function storeRelease(slot, release) {
  const cache = await cacheOf(release);
  await cache.put(address(slot), Response.json(release));
}

export async function offeredRelease(listing = "release.json") {
  const options = { cache: "no-store", signal: AbortSignal.timeout(STALLED_MS) };
  const release = await (await fetch(address(listing), options)).json();
  if (release.format !== 1) throw new Error("The office offers no release that this app can read");
  return release;
}

export async function missingFiles(release) {
  const cache = await cacheOf(release);
  const present = new Set((await cache.keys()).map((request) => request.url));
  return neededFiles(release).filter((file) => !present.has(fileAddress(file)));
}

export async function downloadRelease(release, onProgress = () => {}) {
  const cache = await cacheOf(release);
  const queue = await missingFiles(release);
  const total = queue.reduce((sum, file) => sum + file.size, 0);
  let received = 0;
  const count = (bytes) => onProgress((received += bytes) / total);
  const lane = async () => {
    while (queue.length) await downloadFile(cache, queue.pop(), count);
  };
  const outcomes = await Promise.allSettled([lane(), lane(), lane()]);
  const failure = outcomes.find((outcome) => outcome.status === "rejected");
  if (failure) throw failure.reason;
}

async function downloadFile(cache, file, count) {
  const stalled = new AbortController();
  let timer;
  const stillAlive = () => {
    clearTimeout(timer);
    timer = setTimeout(() => stalled.abort(), STALLED_MS);
  };
  stillAlive();
  try {
    const response = await fetch(fileAddress(file), { cache: "no-store", signal: stalled.signal });
    const reader = response.clone().body.getReader();
    const data = new Uint8Array(file.size);
    for (let filled = 0, chunk; (chunk = (await reader.read()).value); filled += chunk.length) {
      data.set(chunk, filled);
      count(chunk.length);
      stillAlive();
    }
    if ((await sha256(data)) !== file.sha256) throw new Error(`${file.path} arrived altered`);
    // The response itself, not a copy: browsers keep compiled code only beside a fetched one.
    await cache.put(fileAddress(file), response);
  } finally {
    clearTimeout(timer);
  }
}

async function sha256(data) {
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", data));
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** Deletes every file that none of these releases needs, and the note of a waiting release. */
export async function keepOnly(...releases) {
  const cache = await cacheOf(releases[0]);
  const wanted = new Set([address("installed"), ...releases.flatMap(neededFiles).map(fileAddress)]);
  const unwanted = (await cache.keys()).filter((request) => !wanted.has(request.url));
  await Promise.all(unwanted.map((request) => cache.delete(request, { ignoreVary: true })));
}
