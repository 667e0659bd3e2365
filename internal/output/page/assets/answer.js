// The opening section: the answer, its curves, its outliers, and how it compares with the labels.

const DIRECTIONS = { "": "", along: "too much of the usual variation", off: "another shape", both: "extreme, and of another shape" };

/** @type {Record<string, string>} */
const UNFINISHED = {
  running: "The sweep was still running when this page was written, so it shows only the fits up to then.",
  partial: "The sweep was stopped early, so this page shows only the fits up to then. Run the same command again to go on.",
  incomplete: "Some fits had to be given up, so a better solution may have been missed. They are listed at the end of this page.",
};

/**
 * Rounds up, so that no outlier seems to score just 1.
 * @param {number} score
 */
const scoreText = (score) => (score < 100 ? (Math.ceil(100 * score) / 100).toFixed(2) : brief(score, 2));

/**
 * @param {Setting} setting
 * @param {Packed} [packed] other groups than the setting's own
 * @returns {Partition}
 */
function partitionOf(setting, packed = setting.groups) {
  const codes = [...new Uint16Array(unpack(packed))];
  const groups = codes.map((code) => code >> 1);
  const odd = codes.map((code) => (code & 1) === 1);
  return {
    groups,
    odd,
    oddName: "Trimmed",
    oddCount: trimmedCount(setting),
    clusters: unpackRows(setting.means, content.coordinateCount).map((mean, group) => ({ mean, size: setting.sizes[group], typical: setting.typical[group] })),
    describe: (curve) => `${odd[curve] ? "Trimmed, nearest to cluster" : "Cluster"} ${groups[curve] + 1}`,
  };
}

/** @param {Setting} setting */
const trimmedCount = (setting) => setting.sizes.reduce((left, size) => left - size, content.curveCount);

/**
 * Puts the answer's outliers in the place of trimmed curves.
 * @param {Partition} partition
 * @param {Answer} answer
 * @returns {Partition}
 */
function withOutliers(partition, answer) {
  const { groups } = partition;
  return {
    ...partition,
    oddName: "Outliers",
    oddCount: answer.outliers,
    describe(curve) {
      const { score, direction, doubtful, kind } = answer.verdicts[curve];
      const cluster = `${groups[curve] + 1}${doubtful ? " (doubtful)" : ""}`;
      return direction ? `Outlier: ${kind ?? DIRECTIONS[direction]}, score ${scoreText(score)}, cluster ${cluster}` : `Cluster ${cluster}, score ${scoreText(score)}`;
    },
  };
}

/** Only notes on the answer itself stand above the curves. Warnings follow them, with a link from the top. */
function showHeader() {
  const { state } = content.run;
  const warnings = content.warnings ?? [];
  fill(byId("source"), ...prose(content.source));
  fill(byId("headline"), content.headline);
  fill(byId("badges"),
    state !== "done" && html("span", { class: "badge wary" }, `${state} sweep`),
    solutions.length > 1 && html("a", { class: "badge", href: "#alternatives" }, counted(solutions.length - 1, "alternative")),
    warnings.length > 0 && html("a", { class: "badge wary", href: "#warnings" }, counted(warnings.length, "warning")));
  fill(byId("notes"), state in UNFINISHED && caution(UNFINISHED[state]),
    content.answer?.notes && html("div", { class: "stack answer-only" }, ...content.answer.notes.map(caution)));
  fill(byId("warnings"), ...warnings.map(caution));
}

/**
 * @param {Answer} answer
 * @returns {(solution: number) => void} shows a solution in the answer's place
 */
function showAnswer(answer) {
  const setting = settings[answer.setting];
  fill(byId("answer-facts"), ...tiles([
    [answer.picked ? "Setting you picked" : "Recommended setting", setting.text],
    ["Dimensions", dimensionsText(answer.clusters.map((cluster) => cluster.q).join("|"))],
    ["Outliers", `${whole(answer.outliers)} (${percent(answer.outliers / content.curveCount)})`],
  ]), ...tiles(setting.k === 1 ? [] : [["Doubtful assignments", whole(answer.doubtful)]]), ...tiles(content.grounds ? [] : [
    ["Settings that found it", `${whole(solutions[0].count)} of ${whole(content.comparedCount)}${content.comparedCount < content.settingCount ? " compared" : ""}`],
  ]));
  if (answer.faults) showFaults(answer.faults, answer.outliers);
  if (answer.confusion) showConfusion(answer.confusion, setting);

  /** @param {number} index */
  function choose(index) {
    showSolution(answer, index, choose);
    byId("headline").focus({ preventScroll: true });
    scrollTo(0, 0);
  }
  showSolution(answer, 0, choose);
  return choose;
}

/**
 * Fills the top of the page with the answer, or with an alternative.
 * @param {Answer} answer
 * @param {number} index
 * @param {(solution: number) => void} choose
 */
function showSolution(answer, index, choose) {
  const solution = solutions[index];
  const setting = settings[solution.setting];
  const partition = solutionPartition(index);
  const isAnswer = index === 0;
  byId("answer").classList.toggle("alternative", !isAnswer);
  showVerdict(solution);
  fill(byId("headline"), isAnswer ? content.headline : `Alternative ${solutionLetter(index)}: ${counted(setting.k, "cluster")}`,
    " ", html("small", {}, isAnswer && solution.compared && "compared ", solution.compared));
  fill(byId("reason"), ...prose(isAnswer ? answer.reason + (setting.flags?.includes("light") ? ` ${FLAG_TEXTS.light}` : "") : solution.contrast?.words));
  for (const button of byId("solutions").querySelectorAll("button")) button.closest("article")?.classList.toggle("chosen", Number(button.value) === index);

  const back = html("button", { type: "button" }, "Back to the answer");
  back.addEventListener("click", () => choose(0));
  byId("switch").hidden = isAnswer;
  fill(byId("switch"),
    html("p", {}, "The files still hold the answer. To give this one its outliers, model and report, with no refitting, run in this report's folder:"),
    commandLine(`coordinator report . --setting ${setting.name}`),
    html("div", { class: "spread" }, note("Until then, dashed curves are those that its fit trimmed: a fixed share, which need not be outliers."), back));

  const options = {
    fullRange: false, read: !content.transformed, typical: setting.timed,
    split: setting.k > 1 && (setting.k > HUES || sampled || Boolean(solution.contrast?.apart)),
  };
  const viewer = curveViewer(byId("answer-curves"), partition, options, (pinned) => {
    for (const button of byId("outliers").querySelectorAll("button")) button.setAttribute("aria-pressed", String(Number(button.value) === pinned));
  });
  viewer.tools.prepend(...curveFinder(viewer.pin));
  if (isAnswer) showOutliers(answer, partition, viewer);
  showPortraits(solution, partition, viewer.pin);
}

/** @param {string} id */
function dropSection(id) {
  byId(id).hidden = true;
  document.querySelector(`nav [href="#${id}"]`)?.remove();
}

/** With no fit yet, the curves are still worth a look. */
function showNoAnswer() {
  fill(byId("reason"), "No setting has a fit, so these are the curves alone.");
  for (const id of ["outliers", "answer-summary", "trust", "alternatives", "grounds", "clusters", "settings"]) dropSection(id);
  const viewer = curveViewer(byId("answer-curves"), {
    groups: Array(sampleSize).fill(0),
    odd: Array(sampleSize).fill(true),
    oddName: "Not clustered",
    oddCount: content.curveCount,
    clusters: [],
    describe: () => "Not clustered",
  }, { fullRange: false, read: !content.transformed });
  viewer.tools.prepend(...curveFinder(viewer.pin));
}

/** @param {(curve: number) => void} pin */
function curveFinder(pin) {
  const { ids } = content.sample;
  const list = html("datalist", { id: "ids" });
  const field = html("input", { id: "find", type: "search", list: "ids", placeholder: "Find an id", "aria-label": "Find a curve by its id", autocomplete: "off" });
  field.addEventListener("focus", () => fill(list, ...ids.map((id) => html("option", { value: id }))), { once: true });
  field.addEventListener("input", () => {
    field.setCustomValidity("");
    pin(field.value ? ids.indexOf(field.value) : -1);
  });
  field.addEventListener("change", () => {
    if (!field.value || ids.includes(field.value)) return;
    field.setCustomValidity(sampled ? "This id is not in the page's sample: see assignments.csv." : "No curve has this id.");
    field.reportValidity();
  });
  return [field, list];
}

/**
 * @param {Answer} answer
 * @param {Partition} partition
 * @param {ReturnType<typeof curveViewer>} viewer
 */
function showOutliers(answer, partition, viewer) {
  const { verdicts } = answer;
  const outliers = indices(sampleSize).filter((curve) => partition.odd[curve]).sort((i, j) => verdicts[j].score - verdicts[i].score);
  byId("outliers").hidden = outliers.length === 0;
  const list = table([
    { title: "Id", cell: (curve) => html("button", { type: "button", class: "link", value: curve, title: content.sample.ids[curve], "aria-pressed": "false" }, content.sample.ids[curve]) },
    { title: "Score", numeric: true, cell: (curve) => scoreText(verdicts[curve].score) },
    { title: answer.faults ? "Kind" : "Lies", cell: (curve) => verdicts[curve].kind ?? verdicts[curve].direction },
    { title: "Cluster", numeric: true, cell: (curve) => html("span", {}, swatch(partition.groups[curve]), partition.groups[curve] + 1) },
  ], outliers);
  [...list.tBodies[0].rows].forEach((row, i) => {
    row.addEventListener("pointerenter", (event) => event.pointerType === "mouse" && viewer.hover(outliers[i]));
    row.addEventListener("pointerleave", () => viewer.hover(-1));
    row.addEventListener("click", () => viewer.pin(row.querySelector('[aria-pressed="true"]') ? -1 : outliers[i]));
  });
  fill(byId("outliers"),
    html("h3", {}, outliers.length < answer.outliers ? `The worst ${whole(outliers.length)} of ${whole(answer.outliers)} outliers` : "Outliers"),
    html("div", { class: "scroll" }, list),
    answer.faults ? note("An outlier scores above 1. ", html("a", { href: "#faults" }, "See why and where"), " each is odd.") : note("An outlier scores above 1. It lies too far ", html("b", {}, "along"), " its cluster's usual variation, or ",
      html("b", {}, "off"), " it, with a shape of its own."));
}

/**
 * @param {Confusion} confusion
 * @param {Setting} setting
 */
function showConfusion({ labels, counts, outliers, omitted }, setting) {
  /** @param {number} row @param {number} group */
  const shaded = (row, group) => {
    const cell = html("span", { class: counts[row][group] ? "crossing" : "crossing none" }, whole(counts[row][group]));
    cell.style.setProperty("--share", String(counts[row][group] / counts[row].reduce((sum, count) => sum + count)));
    return cell;
  };
  /** @type {Column<number>[]} */
  const clusters = indices(setting.k).map((group) => ({ title: html("span", {}, swatch(group), group + 1), numeric: true, cell: (row) => shaded(row, group) }));
  byId("confusion").hidden = false;
  fill(byId("confusion"),
    html("div", { class: "stack" },
      html("h3", {}, "Clusters against your labels"),
      html("dl", { class: "tiles" }, ...tiles([["Correct classification rate", twoDecimals(setting.ccr)], ["Adjusted Rand index", twoDecimals(setting.ari)]])),
      note("The labels played no part in the answer. Outliers count under their most probable cluster, and curves with no label do not count.",
        omitted > 0 && ` The table leaves out the ${counted(omitted, "rarest label")}.`)),
    html("div", { class: "scroll", tabindex: 0 }, table([
      { title: "Label", cell: (row) => labels[row] },
      ...clusters,
      { title: "Of these, outliers", numeric: true, cell: (row) => whole(outliers[row]) },
    ], indices(labels.length))));
}
