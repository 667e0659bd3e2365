// What all charts share: scales, axes, paths, and redrawing on a new size or theme.

/**
 * @typedef {object} Axis
 * @property {Span} span
 * @property {string} [title]
 * @property {Tick[] | null} [ticks] round numbers if absent
 *
 * @typedef {object} Frame the plotting area in pixels, and the scales onto it
 * @property {number} left
 * @property {number} right
 * @property {number} top
 * @property {number} bottom
 * @property {(value: number) => number} x
 * @property {(value: number) => number} y
 * @property {SVGSVGElement} axes
 *
 * @typedef {{width: number, height: number}} Size
 */

/** @type {Map<Element, (size: Size) => void>} */
const charts = new Map();
const chartSizes = new ResizeObserver((entries) => entries.forEach((entry) => redraw(entry.target)));

/**
 * Has draw fill host once it is laid out, and again whenever its size or the theme changes.
 * @template {HTMLElement} Host
 * @param {Host} host
 * @param {(size: Size) => void} draw
 */
function chart(host, draw) {
  charts.set(host, draw);
  chartSizes.unobserve(host);
  chartSizes.observe(host);
  return host;
}

/** @param {Element} host */
function redraw(host) {
  if (!host.isConnected) {
    charts.delete(host);
    chartSizes.unobserve(host);
  } else if (host.clientWidth > 0) {
    charts.get(host)?.({ width: host.clientWidth, height: host.clientHeight });
  }
}

function redrawCharts() {
  for (const host of charts.keys()) redraw(host);
}

/** @param {string} name of a custom property */
const themeValue = (name) => getComputedStyle(document.documentElement).getPropertyValue(name).trim();

const HUES = Number(themeValue("--hues"));

/**
 * The class that colours an element as a cluster. Colours repeat, so a cluster always carries its number too.
 * @param {number} group
 */
const hueOf = (group) => `hue${group % HUES}`;

/**
 * @param {Iterable<Iterable<number>>} series
 * @returns {Span}
 */
function spanOf(series) {
  let [low, high] = [Infinity, -Infinity];
  for (const values of series) {
    for (const value of values) {
      if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
    }
  }
  return low <= high ? [low, high] : [0, 1];
}

/**
 * Widens a span a little, and gives width to one that has none.
 * @param {Span} span
 * @returns {Span}
 */
function padded([low, high]) {
  const flat = high - low <= 1e-13 * Math.abs(low);
  const pad = flat ? Math.abs(low) / 20 || 1 : high / 25 - low / 25;
  return [low - pad, high + pad];
}

/**
 * About count multiples of 1, 2 or 5 times a power of ten, and if they can be had, three or more.
 * @param {Span} span
 * @param {number} count
 * @returns {number[]}
 */
function roundTicks([low, high], count) {
  const rough = high / count - low / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => rough / power < 1.45 * factor) ?? 10);
  const first = Math.ceil(low / step - 1e-9);
  const ticks = indices(Math.floor(high / step + 1e-9) - first + 1).map((i) => (first + i) * step + 0);
  return ticks.length < 3 && count < 5 ? roundTicks([low, high], count + 1) : ticks;
}

/**
 * Labels with just the digits that tell the ticks apart.
 * @param {number[]} ticks
 */
function tickLabels(ticks) {
  const step = ticks.length > 1 ? ticks[1] - ticks[0] : Math.abs(ticks[0]) || 1;
  const largest = Math.max(step, ...ticks.map(Math.abs));
  const place = Math.floor(Math.log10(step) + 1e-6);
  const digits = Math.min(17, Math.floor(Math.log10(largest) + 1e-6) - place + 1);
  if (place >= 6 || largest >= 1e15 || largest < 1e-3) return ticks.map((tick) => brief(tick, digits));
  return ticks.map((tick) => (place >= 0 && (largest >= 1e4 || ticks[0] < 0) ? whole(tick) : withMinus(tick.toFixed(Math.max(0, -place)))));
}

/**
 * An axis's own ticks, or else about count round ones.
 * @param {Axis} axis
 * @param {number} count
 * @returns {[values: number[], labels: string[]]}
 */
function ticksOf({ span, ticks }, count) {
  if (ticks) return [ticks.map((tick) => tick.value), ticks.map((tick) => tick.label)];
  const values = roundTicks(span, Math.max(2.5, count));
  return [values, tickLabels(values)];
}

const CHARACTER_WIDTH = 6.6;

/**
 * @param {string} title
 * @param {number} room in pixels
 */
function fitted(title, room) {
  const characters = [...title];
  const most = Math.floor(room / CHARACTER_WIDTH);
  return characters.length <= most ? title : `${characters.slice(0, most - 1).join("")}…`;
}

/**
 * @param {Size} size
 * @param {Axis} across
 * @param {Axis} up
 * @param {number} [gutter] room on the right for labels
 * @returns {Frame}
 */
function frameOf({ width, height }, across, up, gutter = 8) {
  const [top, bottom] = [8, height - (across.title ? 38 : 22)];
  const [yTicks, yLabels] = ticksOf(up, (bottom - top) / 55);
  const left = (up.title ? 28 : 10) + CHARACTER_WIDTH * Math.max(2, ...yLabels.map((label) => label.length));
  const right = width - gutter;
  const [xTicks, xLabels] = ticksOf(across, (right - left) / 85);
  const [x, y] = [scale(across.span, left, right), scale(up.span, bottom, top)];

  const axes = svg("svg", { viewBox: `0 0 ${width} ${height}`, class: "axes" });
  yTicks.forEach((tick, i) => axes.append(
    svg("line", { class: "grid", x1: left, x2: right, y1: y(tick), y2: y(tick) }),
    svg("text", { x: left - 6, y: y(tick) + 4, "text-anchor": "end" }, yLabels[i]),
  ));
  axes.append(svg("line", { class: "rule", x1: left, x2: right, y1: bottom, y2: bottom }));
  let free = 0;
  xTicks.forEach((tick, i) => {
    const half = (CHARACTER_WIDTH * xLabels[i].length) / 2;
    const middle = clamp(x(tick), half, width - half);
    axes.append(svg("line", { class: "rule", x1: x(tick), x2: x(tick), y1: bottom, y2: bottom + 4 }));
    if (middle - half < free) return;
    free = middle + half + 6;
    axes.append(svg("text", { x: middle, y: bottom + 17, "text-anchor": "middle" }, xLabels[i]));
  });
  if (across.title) axes.append(svg("text", { class: "title", x: (left + right) / 2, y: height - 4 }, fitted(across.title, right - left)));
  if (up.title) axes.append(svg("text", { class: "title", transform: `translate(12 ${(top + bottom) / 2}) rotate(-90)` }, fitted(up.title, bottom - top)));
  return { left, right, top, bottom, x, y, axes };
}

/**
 * @param {Span} span
 * @param {number} from
 * @param {number} to
 * @returns {(value: number) => number}
 */
function scale([low, high], from, to) {
  // Halving keeps the differences finite near the largest numbers.
  return (value) => from + ((value / 2 - low / 2) / (high / 2 - low / 2)) * (to - from);
}

/** @param {number} value @param {number} low @param {number} high */
const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

/**
 * Traces the parts of a curve that lie in the frame. Browsers choke on dashed lines that are
 * millions of pixels long, so clipping is not left to them.
 * @param {Pick<CanvasPath, "moveTo" | "lineTo">} pen
 * @param {Frame} frame
 * @param {ArrayLike<number>} args
 * @param {ArrayLike<number>} values
 */
function trace(pen, frame, args, values) {
  let down = false;
  let [x0, y0] = [frame.x(args[0]), frame.y(values[0])];
  for (let t = 1; t < args.length; t++) {
    const [x1, y1] = [frame.x(args[t]), frame.y(values[t])];
    const [from, to] = [clamp(y0, frame.top, frame.bottom), clamp(y1, frame.top, frame.bottom)];
    const visible = Number.isFinite(y1 - y0) && (from !== to || from === y0);
    const slope = (x1 - x0) / (y1 - y0);
    if (visible && !down) pen.moveTo(from === y0 ? x0 : x0 + (from - y0) * slope, from);
    if (visible) pen.lineTo(to === y1 ? x1 : x0 + (to - y0) * slope, to);
    down = visible && to === y1;
    [x0, y0] = [x1, y1];
  }
}

/**
 * @param {Frame} frame
 * @param {ArrayLike<number>} args
 * @param {ArrayLike<number>} values
 * @param {string} classes
 */
function line(frame, args, values, classes) {
  let d = "";
  /** @param {string} command @returns {(x: number, y: number) => void} */
  const step = (command) => (x, y) => (d += `${command}${x.toFixed(1)} ${y.toFixed(1)}`);
  trace({ moveTo: step("M"), lineTo: step("L") }, frame, args, values);
  return svg("path", { d, class: `line ${classes}` });
}

/**
 * The area between two curves.
 * @param {Frame} frame
 * @param {number[]} args
 * @param {ArrayLike<number>} below
 * @param {ArrayLike<number>} above
 * @param {string} classes
 */
function area(frame, args, below, above, classes) {
  /** @param {ArrayLike<number>} values */
  const edge = (values) => args.flatMap((arg, t) => (Number.isNaN(values[t]) ? [] : `${frame.x(arg).toFixed(1)} ${clamp(frame.y(values[t]), frame.top, frame.bottom).toFixed(1)}`));
  return svg("path", { d: `M${[...edge(below), ...edge(above).reverse()].join("L")}Z`, class: classes });
}

/**
 * Moves labels apart, up or down, and keeps them in the frame where they fit.
 * @param {Frame} frame
 * @param {number[]} heights in pixels
 * @param {number} gap
 */
function spreadOut(frame, heights, gap) {
  const order = indices(heights.length).sort((i, j) => heights[i] - heights[j]);
  const step = Math.min(gap, (frame.bottom - frame.top) / heights.length);
  const placed = [...heights];
  let limit = frame.top;
  for (const i of order) limit = (placed[i] = Math.max(placed[i], limit)) + step;
  limit = frame.bottom;
  for (const i of order.reverse()) limit = (placed[i] = Math.min(placed[i], limit)) - step;
  return placed;
}

/**
 * The horizontal axis of a channel.
 * @param {number} channel
 * @returns {Axis}
 */
function argumentAxis(channel, titled = true) {
  const { args, argument, ticks } = content.channels[channel];
  return { span: [args[0], args[args.length - 1]], title: titled ? argument : undefined, ticks };
}

/**
 * Puts a label by a point of a chart, on the side away from the middle, where it hides least.
 * @param {HTMLElement} tip
 * @param {HTMLElement} host the chart: the tip's parent, or within it
 * @param {{x: number, y: number}} point
 */
function placeTip(tip, host, { x, y }) {
  tip.style.left = "0";
  const room = (tip.parentElement?.clientWidth ?? 0) - tip.offsetWidth;
  const [left, top] = host === tip.parentElement ? [0, 0] : [host.offsetLeft, host.offsetTop];
  tip.style.left = `${clamp(left + x - tip.offsetWidth / 2, 0, room)}px`;
  // Above the chart, it would cover the controls.
  const above = y < host.clientHeight / 2 && y > tip.offsetHeight;
  tip.style.top = `${top + y + (above ? -tip.offsetHeight - 12 : 16)}px`;
}
