// The record of the run: how the data were read and smoothed, and how to do it again.

function showInput() {
  const { facts, leftOut, examples } = content.input;
  fill(byId("input-facts"), ...factRows(facts));
  showListing("left-out", leftOut, `${counted(leftOut.count, "curve")} left out`, "Id");
  byId("smoothing").hidden = !examples;
  if (examples) showSmoothing(examples);
}

/** @param {Example[]} examples */
function showSmoothing(examples) {
  const host = html("div", { class: "chart", role: "img", "aria-label": "One curve's values as read, and its smoothed form" });
  /** @param {number} choice */
  const show = (choice) => chart(host, (size) => {
    const example = examples[choice];
    const [args, values, smoothArgs, smooth] = [example.args, example.values, example.smoothArgs, example.smoothValues].map(unpackFloats);
    const frame = frameOf(size, argumentAxis(example.channel), { span: padded(spanOf([values, smooth])) });
    frame.axes.append(line(frame, smoothArgs, smooth, `mode ${hueOf(0)}`),
      ...[...args].map((arg, t) => svg("circle", { class: "found", cx: frame.x(arg), cy: frame.y(values[t]), r: args.length > 60 ? 1.5 : 2.5 })));
    fill(host, frame.axes);
  });
  const names = examples.map(({ id, channel }) => (content.channels.length > 1 ? `${id}, ${content.channels[channel].name}` : id));
  fill(byId("smoothing"), html("header", { class: "spread" }, html("h3", {}, "A curve before and after"), menu("Curve to show", names, show)), host,
    html("figcaption", { class: "note" }, "Dots are the values read, after any transform, and the line is the smoothed curve, before any derivative. ",
      ...prose("If the line misses features that matter, raise --nbasis.")));
  show(0);
}

function showRun() {
  const { command, facts, options, givenUp } = content.run;
  fill(byId("command"), commandLine(command));
  fill(byId("run-facts"), ...factRows(facts));
  fill(byId("option-list"), ...factRows(options ?? []));
  showListing("given-up", givenUp, `${counted(givenUp.count, "fit")} given up`, "Fit");
}

/**
 * @param {string} id
 * @param {Listing} listing
 * @param {string} title
 * @param {string} nameTitle
 */
function showListing(id, { count, first }, title, nameTitle) {
  if (!first) return;
  byId(id).hidden = false;
  fill(byId(id), html("summary", {}, title),
    html("div", { class: "scroll wrapping", tabindex: 0 }, table([{ title: nameTitle, cell: (entry) => entry.name }, { title: "Why", cell: (entry) => entry.text }], first)),
    first.length < count && note(`These are the first ${whole(first.length)}.`));
}
