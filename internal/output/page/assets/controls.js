// Small controls and lists that several sections use.

/**
 * A row of buttons of which one is pressed.
 * @param {string} label
 * @param {string[]} choices
 * @param {number} chosen
 * @param {(choice: number) => void} onChoose
 */
function segmented(label, choices, chosen, onChoose) {
  const buttons = choices.map((choice, i) => html("button", { type: "button", "aria-pressed": String(i === chosen) }, choice));
  buttons.forEach((button, i) => button.addEventListener("click", () => {
    buttons.forEach((other) => other.setAttribute("aria-pressed", String(other === button)));
    onChoose(i);
  }));
  return html("span", { class: "segmented", role: "group", "aria-label": label }, ...buttons);
}

/**
 * @param {Attributes} attributes
 * @param {boolean} pressed
 * @param {(pressed: boolean) => void} onToggle
 * @param {...Child} children
 */
function toggle(attributes, pressed, onToggle, ...children) {
  const button = html("button", { type: "button", "aria-pressed": String(pressed), ...attributes }, ...children);
  button.addEventListener("click", () => {
    pressed = !pressed;
    button.setAttribute("aria-pressed", String(pressed));
    onToggle(pressed);
  });
  return button;
}

/**
 * @param {string} label
 * @param {string[]} choices
 * @param {(choice: number) => void} onChoose
 */
function menu(label, choices, onChoose) {
  const select = html("select", { "aria-label": label }, ...choices.map((choice) => html("option", {}, choice)));
  select.addEventListener("change", () => onChoose(select.selectedIndex));
  return select;
}

/**
 * A shell command with a button that copies it.
 * @param {string} text
 */
function commandLine(text) {
  // A span for each word keeps lines from breaking at a flag's dashes.
  const code = html("code", {}, ...text.split(/( +)/).map((part, i) => (i % 2 ? part : html("span", {}, part))));
  const button = html("button", { type: "button", "aria-live": "polite" }, "Copy");
  button.addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(text);
      fill(button, "Copied");
    } catch {
      // Browsers withhold the clipboard from pages served over plain HTTP.
      getSelection()?.selectAllChildren(code);
      fill(button, "Selected");
    }
  });
  button.addEventListener("blur", () => fill(button, "Copy"));
  return html("div", { class: "command" }, code, button);
}

/**
 * Folds a part of the page away under a title, or without one, leaves it open for good.
 * @param {string} id of a details element
 * @param {string | false} title
 */
function fold(id, title) {
  const [summary, body] = byId(id).children;
  if (title) fill(summary, title);
  else byId(id).replaceWith(body);
}

/** @param {number} group */
const swatch = (group) => html("i", { class: `swatch ${hueOf(group)}` });

/**
 * Sets the flags that a text names in code, so that their dashes stay two and on one line.
 * @param {Child} text
 * @returns {Child[]}
 */
function prose(text) {
  if (typeof text !== "string") return [text];
  const flagWithValue = /(\B--[a-z][a-z0-9-]{0,24}(?: (?:auto|log|bspline|rows|columns|\d+(?:[.,]\d+)*%?)(?![\w-]))?)/;
  return text.split(flagWithValue).map((part, i) => (i % 2 ? html("code", { class: "flag" }, part) : part));
}

/** @param {string} text */
const caution = (text) => html("p", { class: "caution" }, ...prose(text));

/** @param {...Child} children */
const note = (...children) => html("p", { class: "note" }, ...children.flatMap(prose));

/** @param {Fact[]} facts */
const factRows = (facts) => tiles(facts.map((fact) => [fact.name, fact.text]));
