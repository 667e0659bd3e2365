// Each cluster's modes of variation and scree plot.

/**
 * The small figures have no room for the titles of their axes.
 * @param {Axis} axis
 */
const untitled = ({ span, ticks }) => ({ span, ticks });

/** @param {Answer} answer */
function showClusters(answer) {
  /** @param {number} channel */
  const show = (channel) => fill(byId("cluster-cards"), ...answer.clusters.map((cluster, group) => clusterCard(cluster, group, channel)));
  if (content.channels.length > 1) fill(byId("mode-channel"), menu("Channel of the modes", content.channels.map(({ name }) => name), show));
  byId("cluster-cards").style.setProperty("--columns", String(1 + Math.max(...answer.clusters.map(({ modes }) => modes.length))));
  show(0);
}

/**
 * @param {Cluster} cluster
 * @param {number} group
 * @param {number} channel
 */
function clusterCard(cluster, group, channel) {
  const { q, modes, size } = cluster;
  const middle = curveOf(unpackFloats(cluster.mean), channel);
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
      `${counted(size, "curve")} · ${counted(q, "dimension")}${modes.length < q ? `, the first ${modes.length} shown` : ""}`)),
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
