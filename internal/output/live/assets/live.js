// The live page: asks for status.json once a second and shows it. The types mirror package progress.

/**
 * @typedef {{name: string, kernel: string, slots: number, fits: number, fits_per_second: number, active: boolean, aside?: string}} FleetWorker
 * @typedef {{setting: string, q: string, loglik: number, bic: number, finished: boolean}} Leader
 * @typedef {object} Snapshot
 * @property {"running" | "partial" | "incomplete" | "done"} state
 * @property {number} share_done
 * @property {number} fits
 * @property {number} fits_per_second
 * @property {number} elapsed_seconds
 * @property {number | null} seconds_left
 * @property {number} tasks_in_flight
 * @property {string} [obstacle]
 * @property {FleetWorker[] | null} workers
 * @property {Leader[] | null} leaders
 * @property {{fit: string, reason: string}[] | null} given_up
 */

const POLL_MS = 1000;
const PATIENCE_MS = 10000;
const filter = /** @type {HTMLInputElement} */ (byId("filter"));

/** @type {{snapshot: Snapshot, at: Date} | undefined} */
let latest;

/**
 * Redraws a panel only when it has changed, so that a selection in it survives the next poll.
 * @param {string} id
 * @param {HTMLElement} content
 */
function update(id, content) {
  if (!content.isEqualNode(byId(id).firstChild)) fill(byId(id), content);
}

/**
 * @param {boolean} lit
 * @param {string} text
 */
const badge = (lit, text) => html("span", { class: lit ? "badge" : "badge quiet" }, text);

/** @param {Snapshot} snapshot */
function showProgress(snapshot) {
  const done = `${Math.floor(100 * snapshot.share_done)}% done`;
  document.title = `${done} · curvesweep`;
  fill(byId("headline"), done);
  showState(snapshot.state, snapshot.state === "partial" || snapshot.state === "incomplete");
  byId("share").setAttribute("value", String(snapshot.share_done));
  const obstacle = byId("obstacle");
  const heldUp = snapshot.obstacle ? `Held up: ${snapshot.obstacle}.` : "";
  obstacle.hidden = !heldUp;
  if (obstacle.textContent !== heldUp) fill(obstacle, heldUp);
  const left = snapshot.state === "running" ? snapshot.seconds_left : null;
  fill(byId("totals"), ...tiles([
    ["Time left", left === null ? "–" : duration(left)],
    ["Elapsed", duration(snapshot.elapsed_seconds)],
    ["Fits", whole(snapshot.fits)],
    ["Fits per second", brief(snapshot.fits_per_second)],
    ["Active workers", whole((snapshot.workers ?? []).filter((worker) => worker.active).length)],
    ["Tasks in flight", whole(snapshot.tasks_in_flight)],
  ]));
}

/**
 * @param {string} text
 * @param {boolean} wary
 */
function showState(text, wary) {
  const state = byId("state");
  state.hidden = false;
  state.classList.toggle("wary", wary);
  // Screen readers announce every change of a status.
  if (state.textContent !== text) fill(state, text);
}

/** @param {FleetWorker[]} workers */
function showWorkers(workers) {
  if (workers.length === 0) return update("workers", html("p", { class: "note" }, "No worker has reported yet."));
  update("workers", table([
    { title: "Worker", cell: (worker) => worker.name },
    { title: "State", cell: (worker) => badge(worker.active && !worker.aside, stateOf(worker)) },
    { title: "Fits", numeric: true, cell: (worker) => whole(worker.fits) },
    { title: "Fits per second", numeric: true, cell: (worker) => brief(worker.fits_per_second) },
    { title: "Slots", numeric: true, cell: (worker) => worker.slots },
    { title: "Kernel", cell: (worker) => worker.kernel },
  ], workers));
}

/** @param {FleetWorker} worker */
function stateOf(worker) {
  if (!worker.active) return "gone";
  return worker.aside ? "set aside" : "active";
}

function showLeaders() {
  const all = latest?.snapshot.leaders ?? [];
  const leaders = all.filter((leader) => leader.setting.includes(filter.value.trim().toLowerCase()));
  if (leaders.length === 0) {
    return update("leaders", html("p", { class: "note" }, all.length ? "No setting matches the filter." : "No fit has come in yet."));
  }
  update("leaders", table([
    { title: "Setting", cell: (leader) => leader.setting },
    { title: "Dimensions", cell: (leader) => leader.q },
    { title: "BIC", numeric: true, cell: (leader) => oneDecimal(leader.bic) },
    { title: "Log-likelihood", numeric: true, cell: (leader) => oneDecimal(leader.loglik) },
    { title: "Search", cell: (leader) => badge(!leader.finished, leader.finished ? "finished" : "searching") },
  ], leaders));
}

/** @param {{fit: string, reason: string}[]} givenUp */
function showGivenUp(givenUp) {
  byId("given-up-section").hidden = givenUp.length === 0;
  update("given-up", table([
    { title: "Fit", cell: (entry) => entry.fit },
    { title: "Reason", cell: (entry) => entry.reason },
  ], givenUp));
}

function showGone() {
  const notice = byId("gone");
  if (!notice.hidden) return;
  notice.hidden = false;
  document.title = "Not answering · curvesweep";
  showState("not answering", true);
  fill(notice, "The coordinator no longer answers: it has finished or been stopped, or the connection is down. ",
    "A finished sweep leaves report.html in its output folder.",
    latest && ` These figures are from ${latest.at.toLocaleTimeString()}.`);
}

/** @returns {Promise<Snapshot | undefined>} */
async function fetchSnapshot() {
  const request = new AbortController();
  setTimeout(() => request.abort(), PATIENCE_MS);
  try {
    const response = await fetch("status.json", { signal: request.signal });
    return response.ok ? await response.json() : undefined;
  } catch {
    return undefined;
  }
}

// Polling goes on after a failure, because a resumed sweep may take the same port.
async function poll() {
  const snapshot = await fetchSnapshot();
  setTimeout(poll, POLL_MS);
  if (!snapshot) return showGone();
  latest = { snapshot, at: new Date() };
  byId("gone").hidden = true;
  showProgress(snapshot);
  showWorkers(snapshot.workers ?? []);
  showGivenUp(snapshot.given_up ?? []);
  showLeaders();
}

offerThemes();
filter.addEventListener("input", showLeaders);
poll();
