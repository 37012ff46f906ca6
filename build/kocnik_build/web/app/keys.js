// The tablet's signing key. The other half is app/kocnik_app/tablet/sync/keyring.py.
// It is made unexportable: scripts of this app can sign with it, and none can read it.
import { NAME } from "./place.js";

const CURVE = { name: "ECDSA", namedCurve: "P-256" };
const METHOD = { name: "ECDSA", hash: "SHA-256" };
const PAIRS = "pairs";
const pairs = new Map();

const utf8 = (text) => new TextEncoder().encode(text);
const toBase64 = (buffer) => btoa(String.fromCharCode(...new Uint8Array(buffer)));
const fromBase64 = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));

function openStore() {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open(`${NAME} keys`);
    opening.onupgradeneeded = () => opening.result.createObjectStore(PAIRS);
    opening.onsuccess = () => resolve(opening.result);
    opening.onerror = () => reject(opening.error);
  });
}

async function inStore(mode, ask) {
  const database = await openStore();
  try {
    return await new Promise((resolve, reject) => {
      const transaction = database.transaction(PAIRS, mode, { durability: "strict" });
      const request = ask(transaction.objectStore(PAIRS));
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () => reject(transaction.error);
    });
  } finally {
    database.close();
  }
}

async function loadOrMake(tablet) {
  const stored = await inStore("readonly", (store) => store.get(tablet)).catch(console.warn);
  if (stored?.privateKey instanceof CryptoKey) return stored;
  const pair = await crypto.subtle.generateKey(CURVE, false, ["sign"]);
  // A key that cannot be kept still serves until the app is closed. `add` replaces no key.
  const keep = (store) => (stored ? store.put(pair, tablet) : store.add(pair, tablet));
  await inStore("readwrite", keep).catch(console.warn);
  return pair;
}

/** A key belongs to one tablet id, so a new database never inherits an old one's. */
function pairOf(tablet) {
  if (!pairs.has(tablet)) {
    pairs.set(tablet, loadOrMake(tablet));
    pairs.get(tablet).catch(() => pairs.delete(tablet));
  }
  return pairs.get(tablet);
}

export async function sign(tablet, statements) {
  const { publicKey, privateKey } = await pairOf(tablet);
  const signed = statements.map((each) => crypto.subtle.sign(METHOD, privateKey, utf8(each)));
  const signatures = (await Promise.all(signed)).map(toBase64);
  return { public: toBase64(await crypto.subtle.exportKey("raw", publicKey)), signatures };
}

export async function verify(publicKey, signature, statement) {
  try {
    const key = await crypto.subtle.importKey("raw", fromBase64(publicKey), CURVE, false, ["verify"]);
    return await crypto.subtle.verify(METHOD, key, fromBase64(signature), utf8(statement));
  } catch {
    return false;
  }
}
