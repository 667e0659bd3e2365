// How far to trust each cluster, and its modes of variation and scree plot.

/** From this stability a cluster can be trusted (Hennig 2007). */
const STABLE = 0.75;

/**
 * @param {Solution} solution
 * @param {Partition} partition
 * @param {(curve: number) => void} pin
 */
function showPortraits({ clusters }, partition, pin) {
  /** @param {number} choice */
  const show = (choice) => fill(byId("portraits"), ...clusters.map(({ stability, silhouette, typical, when }, group) => {
    const name = typical >= 0 && html("button", { type: "button", class: "link", title: content.sample.ids[typical] }, content.sample.ids[typical]);
    if (name) name.addEventListener("click", () => pin(typical));
    /** @type {[string, Child][]} */
    const facts = [
      ["Mostly on", when],
      ["Stability", stability !== null && html("span", { class: stability < STABLE ? "low" : undefined }, twoDecimals(stability), stability < STABLE && " (low)")],
      ["Silhouette", silhouette !== null && twoDecimals(silhouette)],
      ["Most typical", name],
    ];
    return html("figure", {}, html("figcaption", {}, ...layerName(partition, group)), stillPlot(partition, readChannels[choice], [group], true),
      html("dl", {}, ...tiles(facts.filter(([, value]) => value))));
  }));
  byId("portraits").classList.toggle("many", clusters.length > HUES);
  fill(byId("trust-title"), clusters.length > 1 ? "How far to trust each cluster" : "The most typical curve");
  fill(byId("trust-channel"), readChannels.length > 1 && menu("Channel of the typical curves", readChannels.map((channel) => content.channels[channel].name), show));
  fill(byId("trust-note"), "The thick line is the most typical curve, the one nearest to its cluster's centre, among a few of the others.",
    clusters.some(({ stability }) => stability !== null) && ` Stability is how well the cluster comes back when the curves are resampled (Jaccard index): trust it from ${STABLE}.`,
    clusters.some(({ silhouette }) => silhouette !== null) && " The silhouette is near 1 for a cluster far from the others, and near 0 for one among them.");
  show(0);
}

/**
 * The small figures have no room for the titles of their axes.
 * @param {Axis} axis
 */
const untitled = ({ span, ticks }) => ({ span, ticks });

/** @param {Answer} answer */
function showModes(answer) {
  /** @param {number} channel */
  const show = (channel) => fill(byId("cluster-cards"), ...answer.clusters.map((cluster, group) => clusterCard(cluster, group, channel)));
  if (smoothedChannels.length > 1) fill(byId("mode-channel"), menu("Channel of the modes", smoothedChannels.map((channel) => content.channels[channel].name), show));
  byId("cluster-cards").style.setProperty("--columns", String(1 + Math.max(...answer.clusters.map(({ modes }) => modes?.length ?? 0))));
  fill(byId("modes-view"), !settings[answer.setting].plain &&
    "The model was fitted in a view whose axes are not curves. So the modes here are the principal components of the smoothed curves, while the scree plots are of the view.");
  fold("modes-fold", answer.clusters.length > HUES && `Show the modes of the ${answer.clusters.length} clusters`);
  show(0);
}

/**
 * @param {Cluster} cluster
 * @param {number} group
 * @param {number} channel
 */
function clusterCard(cluster, group, channel) {
  const { q } = cluster;
  const modes = cluster.modes ?? [];
  const { size, mean } = solutions[0].clusters[group];
  const middle = curveOf(unpackFloats(mean), channel);
  const sides = modes.map(({ minus, plus }) => [minus, plus].map((side) => curveOf(unpackFloats(side), channel)));
  const up = untitled(cluster.modeAxes[channel]);
  const { args } = content.channels[channel];
  const hue = hueOf(group);

  const figures = sides.map(([minus, plus], j) => smallFigure(`Mode ${j + 1}`, `${percent(modes[j].share)} of variance`, (box) => {
    const frame = frameOf(box, argumentAxis(channel, false), up);
    frame.axes.append(area(frame, args, minus, plus, `band ${hue}`), line(frame, args, middle, "centre"),
      line(frame, args, plus, `mode ${hue}`), line(frame, args, minus, `mode dashed ${hue}`));
    return frame.axes;
  }));
  const scree = smallFigure("Scree", "log scale", (box) => screePlot(box, cluster, hue));
  scree.classList.add("scree");
  return html("article", { class: "card stack" },
    html("h3", {}, swatch(group), `Cluster ${group + 1} `, html("small", {},
      `${counted(size, "curve")} · ${counted(q, "dimension")}${modes.length < q && settings[solutions[0].setting].plain ? `, the first ${modes.length} shown` : ""}`)),
    html("div", { class: "modes" }, ...figures, scree));
}

/**
 * @param {string} title
 * @param {string} detail
 * @param {(size: Size) => SVGElement} draw
 */
function smallFigure(title, detail, draw) {
  const host = html("div", { class: "chart", role: "img", "aria-label": `${title}, ${detail}` });
  return html("figure", {}, html("figcaption", {}, `${title} `, html("small", {}, detail)), chart(host, (size) => fill(host, draw(size))));
}

/**
 * @param {Size} size
 * @param {Cluster} cluster
 * @param {string} hue
 */
function screePlot(size, { q, scree }, hue) {
  const frame = frameOf(size, untitled(scree.across), untitled(scree.up));
  const width = 0.72 * (frame.x(2) - frame.x(1));
  frame.axes.append(
    ...scree.bars.map((power, j) => svg("rect", {
      class: `${hue} ${j < q ? "axis-bar" : "noise-bar"}`, x: frame.x(j + 1) - width / 2, y: frame.y(power), width, height: frame.bottom - frame.y(power),
    }, svg("title", {}, `${j < q ? `a${j + 1}` : "b"} = ${brief(10 ** power)}`))),
    ...scree.dots.map((power, j) => svg("circle", { class: "found", cx: frame.x(j + 1), cy: frame.y(power), r: Math.min(2.4, width / 2) })));
  return frame.axes;
}
