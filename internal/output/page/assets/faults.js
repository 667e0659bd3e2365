// Each outlier's raw points over its cluster's band, as faults.go describes them.

/**
 * @typedef {object} Fault
 * @property {string} id
 * @property {string} words
 * @property {number} score
 * @property {number} backdrop an index into the backdrops
 * @property {Packed} args float64
 * @property {Packed} values float64
 * @property {number[] | null} breaks the points that follow a gap
 * @property {Span} stretch
 * @property {Axis} up
 *
 * @typedef {{cluster: number, across: Axis, args: number[] | null, band: Band, median: Packed}} Backdrop
 * @typedef {{list: Fault[], backdrops: Backdrop[]}} Faults
 */

const FAULTS_AT_FIRST = 6;
const FAULTS_AT_A_TIME = 24;

/**
 * @param {Faults} faults
 * @param {number} count of all outliers
 */
function showFaults({ list, backdrops }, count) {
  const gallery = html("div", { class: "faults" });
  const more = html("button", { type: "button" });
  /** @param {number} added */
  const extend = (added) => {
    const shown = gallery.childElementCount;
    gallery.append(...list.slice(shown, shown + added).map((fault) => faultFigure(fault, backdrops[fault.backdrop])));
    const left = list.length - gallery.childElementCount;
    fill(more, `Show ${whole(Math.min(left, FAULTS_AT_A_TIME))} more`);
    if (left === 0) more.remove();
  };
  more.addEventListener("click", () => extend(FAULTS_AT_A_TIME));
  byId("faults").hidden = false;
  fill(byId("faults"),
    html("h3", {}, "Why and where each outlier is odd"),
    note("Dots are the values read, and the grey stretch is where they depart. The bands hold the middle 50% and 90% of the cluster's other curves. ",
      "A curve can be odd within them, as when it is stuck or noisy.",
      list.length < count && ` The worst ${whole(list.length)} are drawn, and assignments.csv has all ${whole(count)}.`),
    gallery, more);
  extend(FAULTS_AT_FIRST);
}

/**
 * @param {Fault} fault
 * @param {Backdrop} backdrop
 */
function faultFigure(fault, backdrop) {
  const host = html("div", { class: "chart", role: "img", "aria-label": `${fault.id}: ${fault.words}` });
  chart(host, (size) => {
    const frame = frameOf(size, backdrop.across, fault.up);
    frame.axes.append(stretchMark(frame, fault.stretch), ...backdropShapes(frame, backdrop), ...faultPoints(frame, fault));
    fill(host, frame.axes);
  });
  return html("figure", {},
    html("figcaption", {}, html("b", {}, fault.id), `: ${fault.words}`,
      html("small", {}, swatch(backdrop.cluster), `Against cluster ${backdrop.cluster + 1}, score ${scoreText(fault.score)}`)),
    host);
}

/**
 * A stretch of one point still gets some width.
 * @param {Frame} frame
 * @param {Span} stretch
 */
function stretchMark(frame, [from, to]) {
  const margin = 4;
  return svg("rect", { class: "stretch", x: frame.x(from) - margin, width: frame.x(to) - frame.x(from) + 2 * margin, y: frame.top, height: frame.bottom - frame.top });
}

/**
 * @param {Frame} frame
 * @param {Backdrop} backdrop
 */
function backdropShapes(frame, { cluster, args, band, median }) {
  if (!args) return [];
  const [lowest, low, high, highest] = band.map(unpackFloats);
  const hue = hueOf(cluster);
  return [area(frame, args, lowest, highest, `band ${hue}`), area(frame, args, low, high, `band ${hue}`), line(frame, args, unpackFloats(median), hue)];
}

/**
 * @param {Frame} frame
 * @param {Fault} fault
 */
function faultPoints(frame, fault) {
  const [args, values] = [fault.args, fault.values].map(unpackFloats);
  const starts = [0, ...(fault.breaks ?? [])];
  const [from, to] = fault.stretch;
  const radius = args.length > 100 ? 1.1 : 1.7;
  return [
    ...starts.map((start, i) => line(frame, args.subarray(start, starts[i + 1]), values.subarray(start, starts[i + 1]), "odd raw")),
    ...[...args].map((arg, t) => svg("circle", { class: "found", cx: frame.x(arg), cy: frame.y(values[t]), r: from === to && arg === from ? 3 : radius })),
  ];
}
