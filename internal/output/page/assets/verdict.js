// The verdict on whether there are clusters, and the evidence behind it.

/** @param {string} structure */
const structureBadge = (structure) => Boolean(structure) && html("span", { class: `badge ${structure === "separated" ? "" : "wary"}` }, structure);

/** @param {Solution} solution */
function showVerdict({ structure, verdict }) {
  byId("verdict").hidden = !structure;
  byId("verdict").classList.toggle("wary", structure !== "separated");
  fill(byId("verdict"), html("b", {}, `Verdict: ${structure}.`), ` ${verdict} `, html("a", { href: "#grounds" }, "See the evidence"));
}

function showGrounds() {
  const { grounds } = content;
  if (!grounds) return dropSection("grounds");
  fill(byId("gaps"), grounds.gaps);
  fill(byId("test"), grounds.test);
  byId("statistics-key").hidden = !grounds.charts;
  fill(byId("statistics"), ...(grounds.charts ?? []).map(statisticFigure));
}

/** @param {Statistic} statistic */
function statisticFigure({ title, caption, standing, across, up, bars, observed }) {
  const host = html("div", { class: "chart", role: "img", "aria-label": `${title} ${standing}` });
  chart(host, (size) => {
    const frame = frameOf(size, across, up);
    const x = frame.x(observed);
    const onRight = x > (frame.left + frame.right) / 2;
    frame.axes.append(
      ...bars.map(({ span: [from, to], count }) => svg("rect", {
        class: "simulated", x: frame.x(from), width: frame.x(to) - frame.x(from) - 1, y: frame.y(count), height: frame.bottom - frame.y(count),
      })),
      svg("line", { class: "observed", x1: x, x2: x, y1: frame.top, y2: frame.bottom }),
      svg("text", { class: "observed", x: x + (onRight ? -6 : 6), y: frame.top + 10, "text-anchor": onRight ? "end" : "start" }, "your curves"));
    fill(host, frame.axes);
  });
  return html("figure", { class: "stack" }, html("h4", {}, title), host, html("figcaption", { class: "note" }, `${caption} `, html("b", {}, standing)));
}
