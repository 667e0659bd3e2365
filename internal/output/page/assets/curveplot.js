// One plot of curves: the many on a canvas, and the means and the marked curve as vectors above it.

/**
 * @typedef {object} Partition the sample, as the answer or a setting divides it
 * @property {number[]} groups each curve's cluster
 * @property {boolean[]} odd whether each curve is an outlier, or trimmed
 * @property {string} oddName
 * @property {number} oddCount among all curves
 * @property {{size: number, typical: number, mean: Float64Array, readMeans?: Float64Array[], bands?: Band[] | null}[]} clusters
 * @property {(curve: number) => string} describe
 *
 * @typedef {object} Scene what one plot shows
 * @property {number} channel
 * @property {number[]} curves
 * @property {number[]} clusters those whose thick lines and bands are drawn
 * @property {Float64Array[]} centres their thick lines
 * @property {boolean} typical whether those are the most typical curves, which must stand out from their like
 * @property {Span | null} [stretch] to be shaded
 * @property {Packed} [shares] from 0 to 1, at even steps, for a strip under the plot
 * @property {Span} span
 * @property {string} label
 * @property {boolean} small whether there is no room for the axes' titles
 *
 * @typedef {{curve: number, point: number, host: HTMLElement}} Spot a point of a curve in a plot
 * @typedef {{hover: (spot?: Spot) => void, pin: (spot?: Spot) => void, drawn: () => void}} PlotListener
 */

/**
 * @param {Partition} partition
 * @param {Scene} scene
 * @param {PlotListener} [listener] without one, the plot is a still picture
 */
function curvePlot(partition, scene, listener) {
  const { args, name } = content.channels[scene.channel];
  const values = sampleCurves[scene.channel];
  const host = html("div", !listener ? { class: "chart still", role: "img", "aria-label": scene.label } : {
    class: "chart curves", tabindex: 0, role: "application", "aria-roledescription": "plot",
    "aria-label": `${scene.label}. The arrow keys step through the curves.`,
  });
  const marks = svg("g");
  /** @type {Frame | undefined} */
  let frame;

  chart(host, (size) => {
    frame = frameOf({ ...size, height: size.height - (scene.shares ? STRIP_HEIGHT + 3 : 0) }, argumentAxis(scene.channel, !scene.small),
      { span: padded(scene.span), title: scene.small ? undefined : name }, scene.clusters.length > 1 ? 26 : 8);
    frame.axes.setAttribute("viewBox", `0 0 ${size.width} ${size.height}`);
    if (scene.stretch) frame.axes.prepend(stretchMark(frame, scene.stretch));
    if (scene.shares) frame.axes.append(...strip(frame, unpackFloats(scene.shares), size.height - STRIP_HEIGHT));
    const overlay = svg("svg", { viewBox: `0 0 ${size.width} ${size.height}` }, ...summaryMarks(frame, partition, scene), marks);
    fill(host, frame.axes, paintCurves(size, frame, partition, scene), overlay);
    listener?.drawn();
  });

  /**
   * @param {MouseEvent} event
   * @param {number} reach in pixels
   * @returns {Spot | undefined}
   */
  function spotAt(event, reach) {
    const box = host.getBoundingClientRect();
    const found = frame && nearestCurve(frame, scene, event.clientX - box.left, event.clientY - box.top, reach);
    return found && { ...found, host };
  }
  host.addEventListener("pointermove", (event) => event.pointerType === "mouse" && listener?.hover(spotAt(event, 12)));
  host.addEventListener("pointerleave", () => listener?.hover());
  host.addEventListener("click", (event) => listener?.pin(spotAt(event, 24)));

  let marked = -1;
  host.addEventListener("keydown", (event) => {
    const step = { ArrowUp: 1, ArrowRight: 1, ArrowDown: -1, ArrowLeft: -1 }[event.key];
    if (!step || scene.curves.length === 0) return;
    event.preventDefault();
    const point = args.length >> 1;
    const rising = [...scene.curves].sort((i, j) => (values[i][point] || 0) - (values[j][point] || 0));
    const at = rising.indexOf(marked);
    const next = at < 0 ? (step > 0 ? 0 : -1) : (at + step) % rising.length;
    listener?.pin({ curve: rising[next < 0 ? rising.length - 1 : next], point, host });
  });

  return {
    host,
    scene,
    /** @param {number} curve or -1 for none */
    mark(curve) {
      marked = curve;
      const shown = frame && scene.curves.includes(curve);
      host.classList.toggle("marked", Boolean(shown));
      if (!frame || !shown) return fill(marks);
      const hue = partition.odd[curve] ? "odd" : hueOf(partition.groups[curve]);
      fill(marks, line(frame, args, values[curve], "halo"), line(frame, args, values[curve], `picked ${hue}`));
    },
    /** @param {Spot} spot which becomes a place in the host, in pixels */
    locate: ({ curve, point }) => frame && { x: frame.x(args[point]), y: clamp(frame.y(values[curve][point]) || frame.top, frame.top, frame.bottom) },
  };
}

const STRIP_HEIGHT = 9;

/**
 * @param {Frame} frame
 * @param {Float64Array} shares
 * @param {number} y
 */
function strip({ left, right }, shares, y) {
  /** @param {number} step */
  const edge = (step) => Math.round(clamp(left + ((step - 0.5) * (right - left)) / (shares.length - 1), left, right));
  return [...shares].map((share, t) => svg("rect", { class: "share", x: edge(t), width: edge(t + 1) - edge(t), y, height: STRIP_HEIGHT, "fill-opacity": share.toFixed(2) }));
}

/**
 * Mixes curves in a fixed way, since a file may be sorted by group.
 * @param {number[]} curves
 */
const scattered = (curves) => curves.sort((i, j) => ((i * 0.618) % 1) - ((j * 0.618) % 1));

/**
 * @param {Size} size
 * @param {Frame} frame
 * @param {Partition} partition
 * @param {Scene} scene
 */
function paintCurves(size, frame, partition, scene) {
  const density = Math.min(2, devicePixelRatio);
  const canvas = html("canvas", { width: Math.round(size.width * density), height: Math.round(size.height * density) });
  const pen = canvas.getContext("2d");
  if (!pen) return canvas;
  pen.scale(density, density);
  const hues = indices(HUES).map((hue) => themeValue(`--hue${hue}`));
  const oddInk = themeValue("--odd");
  /** @param {number} curve */
  const stroke = (curve) => {
    pen.strokeStyle = partition.odd[curve] ? oddInk : hues[partition.groups[curve] % HUES];
    pen.beginPath();
    trace(pen, frame, content.channels[scene.channel].args, sampleCurves[scene.channel][curve]);
    pen.stroke();
  };

  const odd = scene.curves.filter((curve) => partition.odd[curve]);
  pen.setLineDash([4, 3]);
  for (const curve of odd) {
    // A curve that leaves the frame crosses it steeply, and would catch the eye more than all others.
    const strength = leaves(sampleCurves[scene.channel][curve], scene.span) ? 0.5 : 1;
    pen.globalAlpha = strength * clamp(2.4 / Math.sqrt(odd.length), 0.14, 0.8);
    pen.lineDashOffset = curve;
    stroke(curve);
  }

  const ordinary = scattered(scene.curves.filter((curve) => !partition.odd[curve]));
  const banded = scene.clusters.some((group) => partition.clusters[group].bands);
  pen.globalAlpha = clamp(3.6 / Math.sqrt(ordinary.length), 0.1, scene.small ? 0.35 : 0.55) * (ordinary.length > 30 && (banded || scene.typical) ? 0.35 : 1);
  pen.setLineDash([]);
  ordinary.forEach(stroke);
  return canvas;
}

/** So many numbers have room beside a plot. More are spread along their lines. */
const MOST_AT_ENDS = 12;

/**
 * The bands, the thick lines, and each one's number.
 * @param {Frame} frame
 * @param {Partition} partition
 * @param {Scene} scene
 */
function summaryMarks(frame, partition, scene) {
  const { args } = content.channels[scene.channel];
  const { centres } = scene;
  const crowded = centres.length > MOST_AT_ENDS;
  const bands = scene.clusters.length > HUES ? [] : scene.clusters.flatMap((group) => {
    const band = partition.clusters[group].bands?.[scene.channel].map(unpackFloats);
    const classes = `band edged ${hueOf(group)}`;
    return band ? [area(frame, args, band[0], band[3], classes), area(frame, args, band[1], band[2], classes)] : [];
  });
  const halos = centres.map((centre) => line(frame, args, centre, "halo"));
  const lines = scene.clusters.map((group, i) => line(frame, args, centres[i], `mean ${hueOf(group)}`));
  /** @param {number | undefined} value */
  const heightOf = (value) => clamp(frame.y(value ?? NaN) || frame.bottom, frame.top, frame.bottom);
  const ends = spreadOut(frame, centres.map((centre) => heightOf(centre.findLast(Number.isFinite))), 19);
  const places = centres.map((centre, i) => {
    const t = Math.floor(((i + 0.5) * args.length) / centres.length);
    return crowded ? [frame.x(args[t]), heightOf(centre[t])] : [frame.right + 14, ends[i]];
  });
  const numbers = scene.clusters.length < 2 ? [] : scene.clusters.map((group, i) =>
    svg("g", { class: `tag ${hueOf(group)}`, transform: `translate(${places[i].join(" ")})` },
      svg("circle", { r: 8.5 }), svg("text", { y: 4 }, group + 1)));
  return [svg("g", { class: crowded ? "summary crowded" : "summary" }, ...bands, ...halos, ...lines), ...numbers];
}

/**
 * The curve that passes closest to a pixel, if one is within reach.
 * @param {Frame} frame
 * @param {Scene} scene
 * @param {number} x
 * @param {number} y
 * @param {number} reach
 */
function nearestCurve(frame, scene, x, y, reach) {
  const xs = content.channels[scene.channel].args.map(frame.x);
  const [from, to] = [Math.max(0, xs.findLastIndex((at) => at < x - reach)), Math.min(xs.length - 2, xs.findLastIndex((at) => at <= x + reach))];
  let nearest;
  for (const curve of scene.curves) {
    const values = sampleCurves[scene.channel][curve];
    for (let t = from; t <= to; t++) {
      const [dx, dy, pitch] = [x - xs[t], y - frame.y(values[t]), xs[t + 1] - xs[t]];
      const rise = frame.y(values[t + 1]) - frame.y(values[t]);
      const along = clamp((dx * pitch + dy * rise) / (pitch * pitch + rise * rise), 0, 1);
      const distance = Math.hypot(dx - along * pitch, dy - along * rise);
      if (distance < reach) [reach, nearest] = [distance, { curve, point: t + Math.round(along) }];
    }
  }
  return nearest;
}
