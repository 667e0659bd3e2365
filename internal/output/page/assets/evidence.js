// The evidence for a setting: BIC over its dimensions, and the trimmed likelihood around it.

/** @param {Setting} setting */
function showBIC(setting) {
  const { cells } = setting;
  const host = byId("bic");
  const profile = setting.chart.profile.map((index) => cells[index]);
  const runnerUp = cells.at(1);
  const summary = `The winner has dimensions ${dimensionsText(setting.q)}` +
    (runnerUp && runnerUp.excess >= 0 ? `, ahead of ${dimensionsText(runnerUp.q)} by ${oneDecimal(runnerUp.excess)}.` : ".");
  fill(byId("bic-caption"), `At ${setting.text}, each dot is one choice of how many principal components each cluster has (its dimension), and a lower BIC is better. ${summary}`,
    setting.cellCount === 1 && " No other choice has a fit.",
    cells.some((cell) => cell.unsound) && " Hollow dots have too small a cluster, and rank last.",
    cells.length < setting.cellCount && ` These are ${whole(cells.length)} of ${whole(setting.cellCount)}: cells.csv has them all.`);

  chart(host, (size) => {
    const frame = frameOf(size, setting.chart.across, setting.chart.up);
    /** @param {Cell} cell */
    const dot = (cell) => svg("circle", {
      class: `dot${cell.q === setting.q ? " winner" : ""}${cell.unsound ? " hollow" : ""}`,
      cx: frame.x(cell.total), cy: frame.y(cell.height), r: cell.q === setting.q ? 6 : 3.5,
      "data-tip": `Dimensions ${dimensionsText(cell.q)}: BIC ${oneDecimal(setting.bic + cell.excess)}`,
    });
    frame.axes.append(line(frame, profile.map((cell) => cell.total), profile.map((cell) => cell.height), "profile"),
      ...cells.map(dot).reverse());
    showDots(host, frame.axes, `BIC over the dimensions. ${summary}`);
  });
}

/**
 * @param {(setting: number) => void} choose
 * @returns {(chosen: Setting) => void} draws the settings that differ from the chosen one only in K and α
 */
function likelihoodChart(choose) {
  const host = byId("likelihood");
  let wantsGain = false;
  fill(byId("likelihood-scale"), segmented("Scale", ["Value", "Gain"], 0, (choice) => {
    wantsGain = choice === 1;
    redraw(host);
  }));

  return (chosen) => {
    const { across, value, gain, lines } = content.likelihood[chosen.likelihood];
    const all = lines.map((members) => members.map((index) => settings[index]));
    const hasGain = all.flat().some((setting) => setting.gain);
    byId("likelihood-scale").hidden = !hasGain;
    fill(byId("likelihood-caption"), `At d = ${chosen.limit}${chosen.slice && `, ${chosen.slice}`}, with one line for each K. `,
      "Where two lines close up, the extra cluster gains little. A steep rise at small α is outliers being trimmed, so α is large enough where the line levels off.",
      all.flat().some((setting) => setting.extra) && " A lone dot was fitted outside the grid, on other terms.");
    chart(host, (size) => {
      const asGain = wantsGain && hasGain;
      const series = all.map((run) => run.filter((setting) => !asGain || setting.gain !== null)).filter((run) => run.length > 0);
      /** @param {Setting} setting */
      const height = (setting) => (asGain ? setting.gain ?? 0 : setting.loglik);
      const frame = frameOf(size, across, asGain ? gain : value, 46);
      const ends = spreadOut(frame, series.map((run) => frame.y(height(run[run.length - 1]))), 14);
      series.forEach((run, i) => frame.axes.append(svg("g", { class: run.includes(chosen) ? "series lit" : "series" },
        line(frame, run.map((setting) => setting.alpha), run.map(height), "profile"),
        svg("text", { x: frame.x(run[run.length - 1].alpha) + 10, y: ends[i] + 4 }, `K = ${run[0].k}`),
        ...run.map((setting) => svg("circle", {
          class: setting === chosen ? "dot winner" : "dot", cx: frame.x(setting.alpha), cy: frame.y(height(setting)), r: setting === chosen ? 6 : 3.5,
          "data-tip": `${setting.text}: ${oneDecimal(setting.loglik)}`, "data-setting": settings.indexOf(setting),
        })))));
      showDots(host, frame.axes, "Trimmed log-likelihood against α for each K. The table of winners has the figures.",
        (dot) => choose(Number(dot.dataset.setting)));
    });
  };
}

/**
 * Fills a chart, and labels the dot nearest to the mouse or to a tap.
 * @param {HTMLElement} host
 * @param {SVGSVGElement} picture
 * @param {string} description
 * @param {(dot: SVGCircleElement) => void} [onClick]
 */
function showDots(host, picture, description, onClick) {
  const tip = html("div", { class: "tip" });
  picture.setAttribute("role", "img");
  picture.setAttribute("aria-label", description);
  fill(host, picture, tip);
  /** @param {MouseEvent} event */
  const label = (event) => {
    const box = host.getBoundingClientRect();
    /** @param {SVGCircleElement} dot */
    const distance = (dot) => Math.hypot(dot.cx.baseVal.value + box.left - event.clientX, dot.cy.baseVal.value + box.top - event.clientY);
    const dot = [...picture.querySelectorAll("circle")].filter((dot) => distance(dot) < 24).sort((a, b) => distance(a) - distance(b)).at(0);
    fill(tip, dot?.dataset.tip);
    if (dot) placeTip(tip, host, { x: dot.cx.baseVal.value, y: dot.cy.baseVal.value });
    picture.classList.toggle("clickable", Boolean(dot && onClick));
    return dot;
  };
  picture.addEventListener("pointermove", label);
  picture.addEventListener("mouseleave", () => fill(tip));
  picture.addEventListener("click", (event) => {
    const dot = label(event);
    if (dot) onClick?.(dot);
  });
}
