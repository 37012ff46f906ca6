// What Python may ask of the camera. The other half is app/kocnik_app/tablet/platform/camera.py.
// The rest is loaded on first use, so that it costs the start nothing.
let view;

export async function openCamera(settings) {
  const { viewFor } = await import("./camera/kinds.js");
  view = await viewFor(settings);
  view.start();
}

/** Resolves to what the user did, or else to what the next frame holds. */
export const nextFromCamera = () => view?.next() ?? { kind: "close" };

export const showInCamera = (shown) => view?.show(shown);

/** Whether a view was open. */
export const closeCamera = () => view?.close() ?? false;
