"""Clocks inside the page. Both apps are timed by what their accessibility tree shows."""

# Turns the tree on as soon as Flutter offers it, and notes when a button can first be seen.
START_CLOCK = """
globalThis.usable = new Promise((resolve) => {
  const timer = setInterval(() => {
    document.querySelector("flt-semantics-placeholder")?.click();
    const covered = document.querySelector("#boot:not([hidden])");
    if (!covered && document.querySelector("flt-semantics[role=button]")) {
      clearInterval(timer);
      resolve(performance.now());
    }
  }, 20);
});
"""

# From the click to the frame after the one in which the screen's text changed.
TAP_CLOCK = """
(button) => new Promise((resolve) => {
  const screen = document.querySelector("flt-semantics-host");
  const words = () => screen.textContent +
    [...screen.querySelectorAll("[aria-label]")].map((node) => node.ariaLabel).join();
  const before = words();
  const watcher = new MutationObserver(() => {
    if (words() === before) return;
    watcher.disconnect();
    requestAnimationFrame(() => resolve(performance.now() - start));
  });
  const changes = { subtree: true, childList: true, characterData: true, attributes: true };
  watcher.observe(screen, changes);
  const start = performance.now();
  button.click();
})
"""

REST_BETWEEN_TAPS_S = 0.7


def start_ms(tablet):
    """From the navigation, in a browser that has just been started. It stays open."""
    tablet.close()
    tablet.launch()
    tablet.pause(2)
    tablet.page.add_init_script(START_CLOCK)
    tablet.page.goto(tablet.url, wait_until="commit")
    return tablet.page.evaluate("globalThis.usable")


def tap_ms(tablet, name):
    button = tablet.control(name)
    tablet.pause(REST_BETWEEN_TAPS_S)
    return button.evaluate(TAP_CLOCK)
