// The other settings: the map of agreement, and the curves of the one chosen.

/** @type {Record<string, string>} */
const FLAG_TEXTS = {
  edge: "A cluster has the most or the fewest principal components that were tried: widen --dims.",
  "small-group": "A cluster is smaller than --min-group.",
  "more-starts": "Few starts reached this fit: raise --starts.",
  light: "This setting was searched only lightly: to search it in full, run the sweep again with --starts 100.",
  partial: "The search of this setting was stopped early.",
  "given-up": "Some fits of this setting had to be given up.",
};

const agreement = new Int8Array(unpack(content.agreement));

/**
 * The ARI of two settings, if they were compared.
 * @param {Setting} one
 * @param {Setting} other
 */
function agreementOf(one, other) {
  const hundredths = agreement[settings.indexOf(one) * settings.length + settings.indexOf(other)];
  return hundredths < -100 ? undefined : hundredths / 100;
}

/** @param {Answer} answer */
function showSettings(answer) {
  const select = /** @type {HTMLSelectElement} */ (byId("setting"));
  /** @type {ViewerOptions} */
  const options = { fullRange: false };
  const shadeMap = agreementMap((index, byKey) => (byKey ? choose : chooseAndReveal)(index));
  const drawLikelihood = likelihoodChart(choose);

  /** @param {number} index */
  function choose(index) {
    const setting = settings[index];
    select.selectedIndex = index;
    shadeMap(setting);
    showSetting(setting, settings[answer.setting], options);
    showBIC(setting);
    drawLikelihood(setting);
  }

  /** @param {number} index */
  function chooseAndReveal(index) {
    choose(index);
    byId("setting-curves").scrollIntoView({ block: "nearest" });
  }

  fill(select, ...settings.map((setting) => html("option", { value: setting.name }, setting.text)));
  select.addEventListener("change", () => choose(select.selectedIndex));
  byId("winners").addEventListener("toggle", () => fill(byId("winners-table"), winnersTable(chooseAndReveal)), { once: true });
  const { settingCount, comparedCount } = content;
  fill(byId("settings-left-out"),
    settings.length < settingCount && `The page has room for ${whole(settings.length)} of the ${whole(settingCount)} settings, and winners.csv has them all. `,
    comparedCount < settingCount && `Only ${whole(comparedCount)} were compared: the others' squares are hollow.`);
  byId("background").hidden = !content.screened;
  byId("settings-fold").addEventListener("toggle", centreMap);
  fold("settings-fold", content.screened && `Show the ${counted(settings.length, "setting")}`);
  choose(answer.setting);
  centreMap();
}

/**
 * @param {Setting} setting
 * @param {Setting} answered
 * @param {ViewerOptions} options
 */
function showSetting(setting, answered, options) {
  fill(byId("setting-title"), setting === answered ? "The answer's setting, as trimmed" : setting.solution >= 0 ? `A setting of solution ${solutionLetter(setting.solution)}` : "Another setting");
  // Smoothing or a mean could hide what another view saw.
  options.read = options.typical = !setting.plain;
  curveViewer(byId("setting-curves"), partitionOf(setting), options);
  const ari = agreementOf(setting, answered);
  /** @type {[string, string][]} */
  const facts = [["Dimensions", dimensionsText(setting.q)], ["Log-likelihood", oneDecimal(setting.loglik)], ["BIC", oneDecimal(setting.bic)]];
  if (ari !== undefined) facts.push(["ARI with the answer", twoDecimals(ari)]);
  if (labelled) facts.push(["CCR on the labels", twoDecimals(setting.ccr)]);
  fill(byId("setting-facts"), ...tiles(facts));
  fill(byId("setting-notes"),
    note((setting.flags ?? []).map((flag) => FLAG_TEXTS[flag] ?? flag).join(" ")),
    setting !== answered && note("To make this the answer, with no refitting, run in this report's folder:"),
    setting !== answered && commandLine(`coordinator report . --setting ${setting.name}`));
}

/**
 * Draws a grid of α and d for each K in each view.
 * @param {(setting: number, byKey: boolean) => void} choose
 * @returns {(chosen: Setting) => void} shades the squares by their agreement with one setting
 */
function agreementMap(choose) {
  const squares = settings.map((setting, index) => {
    const radio = html("input", { type: "radio", name: "setting", value: setting.name });
    radio.addEventListener("change", () => choose(index, radio.matches(":focus-visible")));
    return { radio, label: html("label", { class: "square" }, radio, solutionLetter(setting.solution)) };
  });
  fill(byId("map"), ...content.map.map(({ title, alphas, limits, squares: places }) => html("table", { role: "presentation", class: limits.length === 1 && "narrow" },
    html("caption", {}, html("span", {}, title)),
    html("tr", {}, html("th", {}, limits.some((limit) => limit.includes("/")) ? "d1/d2" : "d"), ...limits.map((limit) => html("th", {}, limit))),
    ...alphas.map((alpha, row) => html("tr", {}, html("th", {}, `α ${alpha}`), ...limits.map((_, column) => html("td", {}, squares[places[row][column]]?.label)))))));

  return (chosen) => settings.forEach((setting, index) => {
    const { radio, label } = squares[index];
    const ari = agreementOf(setting, chosen);
    const solution = setting.solution >= 0 ? `, solution ${solutionLetter(setting.solution)}` : "";
    radio.checked = setting === chosen;
    label.title = `${setting.text}${solution}: ${ari === undefined ? "not compared" : `ARI ${twoDecimals(ari)}`}`;
    radio.setAttribute("aria-label", label.title);
    label.className = `square${ari === undefined ? " unknown" : ari > 0.66 ? " strong" : ""}${radio.checked ? " chosen" : ""}`;
    label.style.setProperty("--share", String(Math.max(0, ari ?? 0)));
  });
}

/** Scrolls a map that is too large for its box to the chosen square, without moving the page. */
function centreMap() {
  const map = byId("map");
  const [box, square] = [map, map.querySelector(".chosen") ?? map].map((element) => element.getBoundingClientRect());
  map.scrollBy(square.x - box.x - box.width / 2, square.y - box.y - box.height / 2);
}

/** @param {(setting: number) => void} choose */
function winnersTable(choose) {
  /** @param {Setting} setting */
  const link = (setting) => {
    const button = html("button", { type: "button", class: "link" }, setting.name);
    button.addEventListener("click", () => choose(settings.indexOf(setting)));
    return button;
  };
  /** @type {Column<Setting>[]} */
  const scores = [
    { title: "CCR", numeric: true, cell: (setting) => twoDecimals(setting.ccr) },
    { title: "ARI with labels", numeric: true, cell: (setting) => twoDecimals(setting.ari) },
  ];
  return table([
    { title: "Setting", cell: link },
    { title: "Solution", cell: (setting) => solutionLetter(setting.solution) },
    { title: "Dimensions", cell: (setting) => dimensionsText(setting.q) },
    { title: "Log-likelihood", numeric: true, cell: (setting) => oneDecimal(setting.loglik) },
    { title: "BIC", numeric: true, cell: (setting) => oneDecimal(setting.bic) },
    { title: "Best K", cell: (setting) => setting.bestK && !setting.extra && "yes" },
    { title: "Trimmed", numeric: true, cell: (setting) => whole(trimmedCount(setting)) },
    ...(labelled ? scores : []),
    { title: "Flags", cell: (setting) => setting.flags?.join(", ") },
  ], settings);
}
