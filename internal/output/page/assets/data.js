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
 * @property {Packed} values float64: for a channel as read, which has no shapes, those of each curve of the sample
 * @property {Span} frame the values that ordinary curves take
 *
 * @typedef {Packed[]} Band float64: the pointwise quantiles at 5%, 25%, 75% and 95%
 *
 * @typedef {object} Cluster
 * @property {number} q
 * @property {{minus: Packed, plus: Packed, share: number}[] | null} modes float64 coordinates
 * @property {Axis[]} modeAxes one for each smoothed channel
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
 * @property {string} limit
 * @property {string} text
 * @property {string} slice its view and any other axis but K, α and d, where the settings differ in them
 * @property {boolean} plain
 * @property {boolean} timed whether its view ignores timing
 * @property {boolean} extra whether it was added to a lightly searched grid
 * @property {number[]} typical each cluster's most typical curve of the sample, or -1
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
 * @property {number} likelihood an index into the charts
 * @property {number | null} gain in log-likelihood over the smallest K
 *
 * @typedef {{size: number, stability: number | null, silhouette: number | null, typical: number, when: string, mean: Packed, readMeans: Packed[] | null}} Portrait
 * @typedef {{words: string, channel: number, shares: Packed, stretch: Span | null, apart: boolean}} Contrast
 *
 * @typedef {object} Solution
 * @property {number} setting
 * @property {string} name
 * @property {string} compared
 * @property {string} structure
 * @property {string} verdict
 * @property {number} count
 * @property {string} over
 * @property {number} ari
 * @property {Portrait[]} clusters
 * @property {Packed} groups as for a setting, but the answer marks outliers
 * @property {Contrast | null} contrast
 *
 * @typedef {{title: string, caption: string, standing: string, across: Axis, up: Axis, bars: {span: Span, count: number}[], observed: number}} Statistic
 * @typedef {{name: string, text: string}} Fact
 * @typedef {{count: number, first: Fact[] | null}} Listing
 * @typedef {{id: string, channel: number, args: Packed, values: Packed, smoothArgs: Packed, smoothValues: Packed}} Example
 *
 * @typedef {object} Content
 * @property {string} headline
 * @property {string} source
 * @property {number} curveCount
 * @property {number} coordinateCount
 * @property {Channel[]} channels the smoothed ones, and then any as read
 * @property {number} smoothedCount
 * @property {boolean} transformed
 * @property {boolean} screened
 * @property {{gaps: string, test: string, charts: Statistic[] | null} | null} grounds
 * @property {{ids: string[], labels: string[] | null, coordinates: Packed}} sample
 * @property {Answer | null} answer
 * @property {Setting[] | null} settings
 * @property {number} settingCount
 * @property {number} comparedCount
 * @property {Solution[] | null} solutions
 * @property {Packed} agreement int8: the ARI of each two settings in hundredths, or -128
 * @property {{title: string, alphas: string[], limits: string[], squares: number[][]}[]} map
 * @property {{across: Axis, value: Axis, gain: Axis, lines: number[][]}[]} likelihood
 * @property {string[] | null} warnings
 * @property {{facts: Fact[], leftOut: Listing, examples: Example[] | null}} input
 * @property {{state: string, command: string, facts: Fact[], options: Fact[] | null, givenUp: Listing}} run
 *
 * @typedef {[low: number, high: number]} Span
 */

/** @type {Content} */
const content = JSON.parse(byId("data").textContent ?? "");
const settings = content.settings ?? [];
const solutions = content.solutions ?? [];
const smoothedChannels = indices(content.smoothedCount);
/** These are the smoothed ones if the store has no points. */
const readChannels = indices(content.channels.length).slice(-content.smoothedCount);
const hasPoints = content.channels.length > content.smoothedCount;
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
 * The values of one smoothed channel of the curve with these coordinates.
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
const sampleCurves = content.channels.map(({ values, args }, channel) =>
  (channel < content.smoothedCount ? sampleCoordinates.map((row) => curveOf(row, channel)) : unpackRows(values, args.length)));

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
const twoDecimals = (index) => withMinus((Math.round(100 * index) / 100 + 0).toFixed(2));
