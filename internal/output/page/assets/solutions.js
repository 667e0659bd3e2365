// The answer and its alternatives side by side, each with what tells its clusters apart.

/** A small plot draws no more thin lines than this. */
const LINES_IN_A_CARD = 60;

/**
 * The answer has outliers where an alternative has only trimmed curves.
 * @param {number} index
 * @returns {Partition}
 */
function solutionPartition(index) {
  const solution = solutions[index];
  const partition = {
    ...partitionOf(settings[solution.setting], solution.groups),
    clusters: solution.clusters.map(({ size, typical, mean, readMeans }, group) => ({
      size, typical, mean: unpackFloats(mean), readMeans: readMeans?.map(unpackFloats) ?? [],
      bands: index === 0 && sampled ? content.answer?.clusters[group].bands : null,
    })),
  };
  return index === 0 && content.answer ? withOutliers(partition, content.answer) : partition;
}

/**
 * Some of a partition's ordinary curves, in equal numbers from each of some clusters.
 * @param {Partition} partition
 * @param {number[]} clusters
 * @param {number} most
 */
function someMembers({ groups, odd }, clusters, most) {
  const mixed = scattered(indices(sampleSize).filter((curve) => !odd[curve]));
  return clusters.flatMap((group) => mixed.filter((curve) => groups[curve] === group).slice(0, Math.ceil(most / clusters.length)));
}

/**
 * A small plot of some clusters, which the reader only looks at.
 * @param {Partition} partition
 * @param {number} channel
 * @param {number[]} clusters
 * @param {boolean} typical
 * @param {Partial<Scene>} [more]
 */
function stillPlot(partition, channel, clusters, typical, more) {
  const scene = sceneOf(partition, channel, clusters, true, { fullRange: false, typical });
  return curvePlot(partition, { ...scene, curves: someMembers(partition, clusters, typical ? LINES_IN_A_CARD / 6 : LINES_IN_A_CARD), ...more }).host;
}

/** @param {(solution: number) => void} choose */
function showSolutions(choose) {
  if (solutions.length === 1 && !solutions[0].contrast) return dropSection("alternatives");
  if (solutions.length === 1) {
    fill(byId("alternatives-title"), "What tells the clusters apart");
    fill(byId("alternatives-note"), "The search offers no alternative to this partition.");
    document.querySelector('nav [href="#alternatives"]')?.remove();
  }
  byId("solutions").dataset.count = String(solutions.length);
  fill(byId("solutions"), ...solutions.map((solution, index) => solutionCard(solution, index, choose)));
}

/**
 * @param {Solution} solution
 * @param {number} index
 * @param {(solution: number) => void} choose
 */
function solutionCard(solution, index, choose) {
  const { contrast, clusters, structure } = solution;
  const { timed, name } = settings[solution.setting];
  const partition = solutionPartition(index);
  const channel = readChannels[contrast?.channel ?? 0];
  const all = indices(clusters.length);
  const apart = contrast?.apart && clusters.length <= HUES;
  const stretch = contrast?.stretch;
  const plots = !apart ? [stillPlot(partition, channel, all, timed, { stretch, shares: contrast?.shares })] : all.map((group) =>
    html("figure", {}, html("figcaption", {}, ...layerName(partition, group)), stillPlot(partition, channel, [group], timed, { stretch })));
  const stabilities = clusters.flatMap(({ stability }) => stability ?? []);
  const facts = [
    stabilities.length > 0 && `lowest stability ${twoDecimals(Math.min(...stabilities))}`,
    !content.grounds && `found by ${counted(solution.count, "setting")}: ${solution.over}`,
    index > 0 && `ARI ${twoDecimals(solution.ari)} with the answer`,
  ];
  const button = html("button", { type: "button", value: index }, index === 0 ? "Show the answer" : "Choose this");
  button.addEventListener("click", () => choose(index));
  const several = solutions.length > 1;
  return html("article", { class: "card stack solution" },
    html("header", {}, several && html("span", { class: "letter" }, solutionLetter(index)), html("h3", {}, solution.name),
      html("div", {}, several && html("span", { class: "badge quiet" }, index === 0 ? "the answer" : "alternative"), " ", clusters.length > 1 && structureBadge(structure))),
    html("div", { class: apart ? "panels" : "single" }, ...plots),
    note(`${content.channels[channel].name} against ${content.channels[channel].argument}. `, thickLinesText(timed),
      Boolean(contrast?.shares) && !apart && " The strip below is stronger where the clusters differ more."),
    html("p", { class: "contrast" }, contrast?.words),
    html("footer", { class: "spread" }, note(html("code", {}, name), ...facts.map((fact) => fact && ` · ${fact}`)), several && button));
}
