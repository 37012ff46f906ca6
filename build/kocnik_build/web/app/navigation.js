// The system's back button, and links that carry a hand-over or an enrolment code.
import { NAME, ROOT } from "./place.js";

const LINK = /^#((?:h|enrol)=.+)$/s;
const UNDELIVERED = `${NAME} link`;
const otherTabs = new BroadcastChannel(NAME);

let deliver;

/** Takes the link out of the address, so that a reload cannot deliver it a second time. */
export function takeLinkFromAddress() {
  const link = LINK.exec(location.hash)?.[1];
  if (location.hash) history.replaceState(history.state, "", ROOT);
  if (link) offer(link);
  return Boolean(link);
}

function offer(link) {
  if (deliver) deliver(link);
  else sessionStorage.setItem(UNDELIVERED, link);
}

function takeUndelivered() {
  const link = sessionStorage.getItem(UNDELIVERED);
  sessionStorage.removeItem(UNDELIVERED);
  return link;
}

/** Resolves to true once the tab in which the app runs has taken this tab's link. */
export function passLinkOn() {
  const link = sessionStorage.getItem(UNDELIVERED);
  if (!link) return Promise.resolve(false);
  otherTabs.postMessage({ link });
  return new Promise((resolve) => {
    otherTabs.onmessage = ({ data }) => data.taken === link && resolve(Boolean(takeUndelivered()));
  });
}

export function deliverLinksTo(listener) {
  deliver = listener;
  const link = takeUndelivered();
  if (link) deliver(link);
  otherTabs.onmessage = ({ data }) => {
    if (!data.link) return;
    deliver(data.link);
    otherTabs.postMessage({ taken: data.link });
  };
}

export function stopDeliveringLinks() {
  deliver = otherTabs.onmessage = null;
}

/** Keeps a spare history entry for the back button to use up, and steps forward onto it again. */
export function catchBackButton(onBack) {
  // Browsers skip an entry that was added before the user's first touch.
  const touched = new AbortController();
  const addSpareEntry = () => {
    touched.abort();
    history.pushState(history.state, "");
  };
  for (const event of ["pointerup", "click"]) {
    addEventListener(event, addSpareEntry, { capture: true, signal: touched.signal });
  }
  let returning = false;
  const onPop = (event) => {
    event.stopImmediatePropagation();
    if (location.hash) {
      takeLinkFromAddress();
    } else if (returning) {
      returning = false;
    } else {
      returning = true;
      history.forward();
      onBack();
    }
  };
  addEventListener("popstate", onPop, { capture: true });
}
