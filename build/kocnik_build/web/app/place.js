// Where the app is served. Two offices under one host name must not share anything.
export const ROOT = new URL("../", import.meta.url);
export const NAME = `kocnik ${ROOT.pathname}`;

/** Where a release's file is downloaded from, and its key in the cache. */
export const fileAddress = (file) => new URL(`${file.path}?v=${file.sha256}`, ROOT).href;
