/** Runs `work`, and returns each `[value, max]` that a progress bar showed meanwhile. */
export async function progressDuring(app, work) {
  await app.browser.execute(() => {
    window.progressShown = [];
    new MutationObserver(() => {
      const bar = document.querySelector("progress");
      if (bar) window.progressShown.push([bar.value, bar.max]);
    }).observe(document.body, { subtree: true, attributes: true, childList: true });
  });
  await work();
  return app.browser.execute(() => window.progressShown);
}
