// Where the app is served. Two offices under one host name must not share anything.
export const ROOT = new URL("../", import.meta.url);
export const NAME = `kocnik ${ROOT.pathname}`;
