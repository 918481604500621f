import { readFileSync } from "node:fs";

/**
 * Runs in the page. Promises the milliseconds from the next `eventType` to the end of the first
 * frame in which the element at `selector` has another `property`.
 */
function watchInPage(eventType, selector, property) {
  const read = () => document.querySelector(selector)?.[property];
  const before = read();
  window.timing = new Promise((resolve) => {
    const measure = ({ timeStamp }) => {
      const look = () => {
        if (read() === before) requestAnimationFrame(look);
        else setTimeout(() => resolve(performance.now() - timeStamp));
      };
      requestAnimationFrame(look);
    };
    addEventListener(eventType, measure, { capture: true, once: true });
  });
}

/** Times a real key press or click, made by `act`, until its result is drawn. */
export async function timeInput({ browser }, eventType, selector, property, act) {
  await browser.execute(watchInPage, eventType, selector, property);
  await act();
  return browser.executeAsync((done) => window.timing.then(done));
}

/** Times a real click, made by `act`, until an element at `selector` is drawn. */
export function timeClick(app, selector, act) {
  return timeInput(app, "pointerdown", selector, "isConnected", act);
}

/** Runs in the page. Gives the time of day at which an element was first seen, drawn. */
function drawnInPage(selector, done) {
  const look = () => {
    if (document.querySelector(selector)) setTimeout(() => done(Date.now()));
    else requestAnimationFrame(look);
  };
  requestAnimationFrame(look);
}

/** From the start of the app's process until `selector` is drawn. The driver's own steps count. */
export async function timeRelaunch(app, selector) {
  await app.quit();
  await app.driver.launch({ ...app.desktop.env, ...app.env });
  const drawnAt = await app.browser.executeAsync(drawnInPage, selector);
  return drawnAt - startOf(app.driver.pid);
}

/** The kernel counts both times in hundredths of a second since it started. */
function startOf(pid) {
  const fields = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ");
  const uptimeMs = Number.parseFloat(readFileSync("/proc/uptime", "utf8")) * 1000;
  return Date.now() - uptimeMs + Number(fields[19]) * 10;
}
