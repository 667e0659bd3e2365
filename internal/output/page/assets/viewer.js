// A partition's curves in every channel, with a legend, a choice of layout, and a label for the curve pointed at.

/** The layer of the outliers or trimmed curves. The other layers are the clusters. */
const ODD = -1;

/**
 * @typedef {object} ViewerOptions kept by the caller from one partition to the next
 * @property {boolean} [split]
 * @property {boolean} fullRange
 * @property {boolean} [read] whether curves are drawn as read, or smoothed
 * @property {boolean} [typical] whether thick lines are the most typical curves, or the means
 */

/**
 * @param {HTMLElement} host
 * @param {Partition} partition
 * @param {ViewerOptions} options
 * @param {(curve: number) => void} [onPin] gets -1 when no curve is pinned any more
 */
function curveViewer(host, partition, options, onPin = () => {}) {
  const layers = [...indices(partition.clusters.length), ...(partition.odd.includes(true) ? [ODD] : [])];
  /** @type {Set<number>} */
  const hidden = new Set();
  const stage = html("div", { class: "stage" });
  const tip = html("div", { class: "tip", role: "status" });
  const clipping = note();
  /** @type {ReturnType<typeof curvePlot>[]} */
  let plots = [];
  /** @type {Spot | undefined} */
  let pinned;
  /** @type {Spot | undefined} */
  let hovered;

  /** @type {PlotListener} */
  const listener = {
    hover(spot) {
      hovered = spot;
      showMark();
    },
    pin(spot) {
      [pinned, hovered] = [spot, undefined];
      onPin(spot?.curve ?? -1);
      showMark();
    },
    drawn() {
      if (pinned) showMark();
    },
  };

  function showMark() {
    const spot = hovered ?? pinned;
    plots.forEach((plot) => plot.mark(spot?.curve ?? -1));
    const plot = plots.find(({ host }) => host === spot?.host);
    const place = spot && plot?.locate(spot);
    if (!spot || !plot || !place) return fill(tip);
    const values = sampleCurves[plot.scene.channel][spot.curve];
    const [low, high] = spanOf([values]);
    const label = content.sample.labels?.[spot.curve];
    fill(tip, html("b", {}, content.sample.ids[spot.curve]), html("span", {}, partition.describe(spot.curve)),
      leaves(values, plot.scene.span) && html("span", {}, `Out of the frame: from ${brief(low)} to ${brief(high)}`),
      Boolean(label) && html("span", {}, `Label: ${label}`));
    placeTip(tip, spot.host, place);
  }

  /**
   * Where a curve lies furthest from its cluster's thick line, in the first plot that shows it.
   * @param {number} curve
   */
  function spotOf(curve) {
    const plot = plots.find(({ scene }) => scene.curves.includes(curve));
    if (!plot) return undefined;
    const { channel, clusters, centres } = plot.scene;
    const centre = centres[clusters.indexOf(partition.groups[curve])] ?? centreOf(partition.clusters[partition.groups[curve]], channel, Boolean(options.typical));
    const gaps = sampleCurves[channel][curve].map((value, t) => (Number.isNaN(value) ? -1 : Math.abs(value - (centre[t] || 0))));
    return { curve, point: Math.max(0, gaps.indexOf(Math.max(...gaps))), host: plot.host };
  }

  const isSplit = () => layers.length > 1 && (options.split ?? partition.clusters.length > HUES);

  function layOut() {
    // Panels carry their own names, so they need no legend.
    const shown = layers.filter((layer) => isSplit() || !hidden.has(layer));
    legend.hidden = isSplit();
    const channels = options.read ? readChannels : smoothedChannels;
    range.hidden = !channels.some((channel) => sampleCurves[channel].some((values) => leaves(values, content.channels[channel].frame)));
    const many = isSplit() && shown.length > 6;
    const rows = channels.map((channel) =>
      (isSplit() ? shown.map((layer) => [layer]) : [shown]).map((some) =>
        curvePlot(partition, sceneOf(partition, channel, some, many, options), listener)));
    plots = rows.flat();
    const traits = { split: isSplit(), overlaid: !isSplit(), channels: rows.length > 1, row: shown.length <= 3, many };
    for (const [name, holds] of Object.entries(traits)) stage.classList.toggle(name, holds);
    stage.style.setProperty("--columns", String(shown.length === 4 ? 2 : clamp(shown.length, 1, 3)));
    fill(stage, ...rows.flatMap((row, at) => (!isSplit() ? [row[0].host] : [
      many && html("h4", {}, content.channels[channels[at]].name, " against ", content.channels[channels[at]].argument),
      ...row.map((plot, i) => html("figure", {}, html("figcaption", {}, ...layerName(partition, shown[i])), plot.host)),
    ])));
    const clipped = new Set(plots.flatMap(({ scene }) => scene.curves.filter((curve) => leaves(sampleCurves[scene.channel][curve], scene.span))));
    fill(clipping, partition.clusters.length > 0 && `${thickLinesText(options.typical)} `, samplingText(partition),
      clipped.size > 0 && `${counted(clipped.size, "curve")} ${clipped.size === 1 ? "runs" : "run"} out of the frame.`);
    hovered = undefined;
    listener.pin(pinned && spotOf(pinned.curve));
  }

  const chips = layers.map((layer) => toggle({ class: "chip", "aria-label": layer === ODD ? undefined : `Cluster ${layer + 1}` }, true, (shown) => {
    hidden[shown ? "delete" : "add"](layer);
    layOut();
  }, ...(layer !== ODD && partition.clusters.length > HUES ? [swatch(layer), layer + 1] : layerName(partition, layer))));
  /** @param {keyof ViewerOptions} option @returns {(value: number | boolean) => void} */
  const setter = (option) => (value) => {
    options[option] = Boolean(value);
    layOut();
  };
  // Only a solution has its means as read.
  const switchable = partition.clusters.every((cluster) => cluster.readMeans);
  const range = toggle({ class: "full-range" }, options.fullRange, setter("fullRange"), "Full range");
  const tools = html("div", { class: "tools" },
    layers.length > 1 && segmented("Layout", ["Together", "Apart"], Number(isSplit()), setter("split")),
    switchable && hasPoints && segmented("Values", [content.transformed ? "As clustered" : "Smoothed", "As read"], Number(options.read), setter("read")),
    switchable && partition.clusters.length > 0 && segmented("Thick lines", ["Means", "Typical"], Number(options.typical), setter("typical")),
    range);
  const legend = html("div", { class: "legend", role: "group", "aria-label": "Curves to show" }, ...chips);
  fill(host, html("div", { class: "viewer" }, html("div", { class: "toolbar" }, legend, tools), stage, clipping, tip));
  host.onkeydown = (event) => event.key === "Escape" && listener.pin();
  layOut();

  return {
    tools,
    /** @param {number} curve or -1 for none */
    hover: (curve) => listener.hover(spotOf(curve)),
    /** @param {number} curve or -1 for none */
    pin(curve) {
      if (curve >= 0 && hidden.has(layerOf(partition, curve))) chips[layers.indexOf(layerOf(partition, curve))].click();
      listener.pin(spotOf(curve));
      pinned?.host.scrollIntoView({ block: "nearest" });
    },
  };
}

/** @param {Partition} partition @param {number} curve */
const layerOf = (partition, curve) => (partition.odd[curve] ? ODD : partition.groups[curve]);

/** @param {Partition} partition @param {number} layer */
function layerName(partition, layer) {
  const [mark, name, count] = layer === ODD
    ? [html("i", { class: "swatch dashed" }), partition.oddName, partition.oddCount]
    : [swatch(layer), `Cluster ${layer + 1}`, partition.clusters[layer].size];
  return [mark, name, " ", html("small", {}, whole(count))];
}

/** @param {boolean} [typical] */
const thickLinesText = (typical) => (typical ? "Thick lines are the most typical curves." : "Thick lines are means.");

/**
 * A cluster's thick line, which is empty if it has none.
 * @param {Partition["clusters"][number] | undefined} cluster
 * @param {number} channel
 * @param {boolean} typical
 * @returns {Float64Array}
 */
function centreOf(cluster, channel, typical) {
  if (!cluster) return new Float64Array();
  if (typical) return sampleCurves[channel][cluster.typical] ?? new Float64Array();
  return channel < content.smoothedCount ? curveOf(cluster.mean, channel) : cluster.readMeans?.[channel - content.smoothedCount] ?? new Float64Array();
}

/** @param {Float64Array} values @param {Span} span */
function leaves(values, span) {
  const [low, high] = padded(span);
  return values.some((value) => value < low || value > high);
}

/**
 * @param {Partition} partition
 * @param {number} channel
 * @param {number[]} layers
 * @param {boolean} small
 * @param {ViewerOptions} options
 * @returns {Scene}
 */
function sceneOf(partition, channel, layers, small, { fullRange, typical = false }) {
  const curves = indices(sampleSize).filter((curve) => layers.includes(layerOf(partition, curve)));
  const clusters = layers.filter((layer) => layer !== ODD);
  const { frame, name } = content.channels[channel];
  const centres = clusters.map((group) => centreOf(partition.clusters[group], channel, typical));
  const everything = [...centres, ...curves.map((curve) => sampleCurves[channel][curve])];
  // A cluster that the shared frame cannot show gets a frame of its own.
  const [low, high] = spanOf(everything);
  const straying = curves.filter((curve) => leaves(sampleCurves[channel][curve], frame)).length;
  const astray = low > frame[1] || high < frame[0] || (clusters.length > 0 && straying > curves.length / 2);
  /** @type {Span} */
  const span = fullRange || astray ? [low, high] : frame;
  const what = layers.length !== 1 ? "curves by cluster" : layers[0] === ODD ? partition.oddName : `cluster ${layers[0] + 1}`;
  return { channel, curves, clusters, centres, typical, span, small, label: `${name}: ${what}` };
}

/** @param {Partition} partition */
function samplingText(partition) {
  if (!sampled) return "";
  const banded = partition.clusters.some((cluster) => cluster.bands);
  return `${banded ? "Bands hold the middle 50% and 90% of each cluster. " : ""}Lines are a sample of ${whole(sampleSize)} of the ` +
    `${whole(content.curveCount)} curves, which favours small clusters and the worst outliers. `;
}
