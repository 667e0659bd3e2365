// The page's data, as content.go writes it, and the curves that it stands for.

/**
 * @typedef {string} Packed little-endian numbers in base64
 *
 * @typedef {{value: number, label: string}} Tick
 *
 * @typedef {object} Channel
 * @property {string} name the title of the vertical axis
 * @property {string} argument the title of the horizontal axis
 * @property {number[]} args
 * @property {Tick[] | null} ticks
 * @property {number} first the index of its first coordinate
 * @property {Packed} shapes float64: the values at args of each of its coordinates in turn
 * @property {Span} frame the values that ordinary curves take
 *
 * @typedef {Packed[]} Band float64: the pointwise quantiles at 5%, 25%, 75% and 95%
 *
 * @typedef {object} Cluster
 * @property {number} size its curves that are no outliers
 * @property {number} q
 * @property {Packed} mean float64
 * @property {{minus: Packed, plus: Packed, share: number}[]} modes float64 coordinates
 * @property {Axis[]} modeAxes one for each channel
 * @property {{across: Axis, up: Axis, bars: number[], dots: number[]}} scree in powers of ten
 * @property {Band[] | null} bands one for each channel
 *
 * @typedef {{score: number, direction: "" | "along" | "off" | "both", doubtful: boolean, cluster: number, kind?: string}} Verdict
 * @typedef {{labels: string[], counts: number[][], outliers: number[], omitted: number}} Confusion
 *
 * @typedef {object} Answer
 * @property {number} setting
 * @property {string} reason
 * @property {boolean} picked
 * @property {string[] | null} notes
 * @property {number} outliers
 * @property {number} doubtful
 * @property {Cluster[]} clusters
 * @property {Verdict[]} verdicts one for each curve of the sample
 * @property {Faults | null} faults
 * @property {Confusion | null} confusion
 *
 * @typedef {{q: string, total: number, excess: number, height: number, unsound?: boolean}} Cell
 *
 * @typedef {object} Setting
 * @property {string} name
 * @property {number} k
 * @property {number} alpha
 * @property {number} d1
 * @property {number} d2
 * @property {string} q
 * @property {number} loglik
 * @property {number} bic
 * @property {boolean} bestK
 * @property {string[] | null} flags
 * @property {number[]} sizes
 * @property {number} ccr
 * @property {number} ari
 * @property {number} solution an index into the solutions, or -1
 * @property {Packed} means float64
 * @property {Packed} groups uint16 for each curve of the sample: twice its cluster, plus 1 if trimmed
 * @property {Cell[]} cells the best ones by rank, the winner first
 * @property {number} cellCount
 * @property {{across: Axis, up: Axis, profile: number[]}} chart of its cells
 * @property {number} row in the map
 * @property {number} column in the map
 * @property {number} gain in log-likelihood over the smallest K
 *
 * @typedef {{setting: number, count: number, over: string, ari: number}} Solution
 * @typedef {{name: string, text: string}} Fact
 * @typedef {{count: number, first: Fact[] | null}} Listing
 * @typedef {{id: string, channel: number, args: Packed, values: Packed, smoothArgs: Packed, smoothValues: Packed}} Example
 *
 * @typedef {object} Content
 * @property {string} headline
 * @property {string} source
 * @property {number} curveCount
 * @property {number} coordinateCount
 * @property {Channel[]} channels
 * @property {{ids: string[], labels: string[] | null, coordinates: Packed}} sample
 * @property {Answer | null} answer
 * @property {Setting[] | null} settings
 * @property {number} settingCount
 * @property {number} comparedCount
 * @property {Solution[] | null} solutions
 * @property {Packed} agreement int8: the ARI of each two settings in hundredths, or -128
 * @property {{ks: number[], alphas: string[], limits: string[]}} map
 * @property {{across: Axis, value: Axis, gain: Axis, lines: number[][]}[]} likelihood a chart for each column of the map
 * @property {string[] | null} warnings
 * @property {{facts: Fact[], leftOut: Listing, examples: Example[] | null}} input
 * @property {{state: string, command: string, facts: Fact[], options: Fact[] | null, givenUp: Listing}} run
 *
 * @typedef {[low: number, high: number]} Span
 */

/** @type {Content} */
const content = JSON.parse(byId("data").textContent ?? "");
const settings = content.settings ?? [];
const sampleSize = content.sample.ids.length;
const sampled = sampleSize < content.curveCount;
const labelled = content.sample.labels !== null;

/** @param {Packed} packed */
function unpack(packed) {
  const text = atob(packed);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes.buffer;
}

/** @param {Packed} packed */
const unpackFloats = (packed) => new Float64Array(unpack(packed));

/**
 * @param {Packed} packed
 * @param {number} width
 */
function unpackRows(packed, width) {
  const values = unpackFloats(packed);
  return indices(values.length / width).map((row) => values.subarray(row * width, (row + 1) * width));
}

/** @param {number} count */
function indices(count) {
  return Array.from({ length: count }, (_, i) => i);
}

const channelShapes = content.channels.map((channel) => unpackRows(channel.shapes, channel.args.length));

/**
 * The values of one channel of the curve with these coordinates.
 * @param {ArrayLike<number>} coordinates
 * @param {number} channel
 */
function curveOf(coordinates, channel) {
  const { first, args } = content.channels[channel];
  const values = new Float64Array(args.length);
  channelShapes[channel].forEach((shape, j) => {
    const weight = coordinates[first + j];
    for (let t = 0; t < values.length; t++) values[t] += weight * shape[t];
  });
  return values;
}

const sampleCoordinates = unpackRows(content.sample.coordinates, content.coordinateCount);

/** The sample's values, by channel and then by curve. */
const sampleCurves = content.channels.map((_, channel) => sampleCoordinates.map((row) => curveOf(row, channel)));

/** @param {Setting} setting */
const limitText = (setting) => content.map.limits[setting.column];

/** @param {Setting} setting */
const settingText = (setting) => `K = ${setting.k}, α = ${content.map.alphas[setting.row]}, d = ${limitText(setting)}`;

/** @param {string} q as in 2|5 */
function dimensionsText(q) {
  const dimensions = q.split("|");
  if (dimensions.length <= 8) return dimensions.join(", ");
  return [...new Set(dimensions)].sort((a, b) => Number(a) - Number(b))
    .map((dimension) => `${dimension} (×${dimensions.filter((other) => other === dimension).length})`).join(", ");
}

/** @param {number} solution */
const solutionLetter = (solution) => (solution < 0 ? "" : String.fromCharCode(65 + solution));

/** @param {number} index a rate or an index of agreement */
const twoDecimals = (index) => withMinus(index.toFixed(2));
