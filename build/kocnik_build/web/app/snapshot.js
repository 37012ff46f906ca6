// Keeps Python's memory in a file, from which a start reads it straight into place.
// The file: the length of a JSON label, the label, Pyodide's own header, and the used pages.
import { NAME } from "./place.js";

const FILE = encodeURIComponent(`${NAME} snapshot`);
const PAGE_BYTES = 65536;
const LENGTH_BYTES = 4;

async function openFile() {
  const root = await navigator.storage.getDirectory();
  return (await root.getFileHandle(FILE, { create: true })).createSyncAccessHandle();
}

export async function forgetSnapshot() {
  await (await navigator.storage.getDirectory()).removeEntry(FILE).catch(() => {});
  // Where release 1.0.0 kept it.
  await caches.delete(`${NAME} snapshots`);
}

/** Pyodide's snapshot is a header, whose second word is its length, and then the whole memory. */
export function splitSnapshot(whole) {
  const headerBytes = new DataView(whole.buffer).getUint32(4, true);
  return { header: whole.slice(0, headerBytes), memory: whole.subarray(headerBytes) };
}

/** Pages that are empty both in the snapshot and in a new interpreter need no copying. */
export function usedRanges(memory, fresh) {
  const isEmpty = (bytes, at) =>
    new Uint32Array(bytes.buffer, bytes.byteOffset + at, PAGE_BYTES / 4).every((word) => !word);
  const ranges = [];
  for (let at = 0; at < memory.length; at += PAGE_BYTES) {
    if (isEmpty(memory, at) && isEmpty(fresh, at)) continue;
    if (ranges.at(-1)?.[1] === at) ranges.at(-1)[1] += PAGE_BYTES;
    else ranges.push([at, at + PAGE_BYTES]);
  }
  return ranges;
}

export async function saveSnapshot(key, { header, memory }, ranges) {
  const about = { key, ranges, headerBytes: header.length, memoryBytes: memory.length };
  const label = new TextEncoder().encode(JSON.stringify(about));
  const file = await openFile();
  const write = (bytes, at) => {
    if (file.write(bytes, { at }) !== bytes.byteLength) throw new Error("The snapshot did not fit");
    return at + bytes.byteLength;
  };
  try {
    file.truncate(0);
    file.flush();
    const parts = [label, header, ...ranges.map((range) => memory.subarray(...range))];
    parts.reduce((at, part) => write(part, at), LENGTH_BYTES);
    // The length goes last, so that a file which was cut short has no label.
    file.flush();
    write(Uint32Array.of(label.length), 0);
    file.flush();
  } catch (error) {
    file.truncate(0);
    throw error;
  } finally {
    file.close();
  }
}

/** Calls `restore` with the snapshot that was saved under this key, if there is one. */
export async function withSnapshot(key, restore) {
  const file = await openFile();
  let at = 0;
  const read = (into) => {
    if (file.read(into, { at }) !== into.byteLength) throw new Error("The snapshot is cut short");
    at += into.byteLength;
    return into;
  };
  try {
    const [labelBytes] = file.getSize() ? read(new Uint32Array(1)) : [];
    const label = labelBytes && JSON.parse(new TextDecoder().decode(read(new Uint8Array(labelBytes))));
    if (label?.key !== key) return undefined;
    const header = read(new Uint8Array(label.headerBytes));
    const fill = (heap) => label.ranges.forEach((range) => read(heap.subarray(...range)));
    return await restore(header, label.memoryBytes, fill);
  } finally {
    file.close();
  }
}
