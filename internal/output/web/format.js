// Numbers and durations as text. The pages are in English, whatever the browser's locale.

/** @param {string} text */
const withMinus = (text) => text.replace(/-/g, "\u2212");

const wholeNumbers = new Intl.NumberFormat("en-US", { maximumFractionDigits: 0 });
const tenths = new Intl.NumberFormat("en-US", { minimumFractionDigits: 1, maximumFractionDigits: 1 });

/** @param {number} value */
const whole = (value) => withMinus(wholeNumbers.format(value));

/** @param {number} value */
const oneDecimal = (value) => withMinus(tenths.format(value));

/**
 * A number of any size, to a few significant digits.
 * @param {number} value
 */
function brief(value, digits = 3) {
  const size = Math.abs(value);
  if (size !== 0 && (size >= 1e6 || size < 1e-4)) {
    return withMinus(Number(value.toPrecision(digits)).toExponential().replace("+", ""));
  }
  return size >= 10 ** digits ? whole(value) : withMinus(String(Number(value.toPrecision(digits))));
}

/** @param {number} share from 0 to 1 */
function percent(share) {
  return share > 0 && share < 0.005 ? "<1%" : `${Math.round(100 * share)}%`;
}

/**
 * @param {number} count
 * @param {string} noun in the singular
 */
const counted = (count, noun) => `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;

/** @param {number} seconds */
function duration(seconds) {
  if (seconds < 9.95) return `${seconds.toFixed(1)} s`;
  const total = Math.round(seconds);
  if (total < 60) return `${total} s`;
  if (total < 3600) return `${Math.floor(total / 60)} min ${total % 60} s`;
  return `${Math.floor(total / 3600)} h ${Math.floor((total % 3600) / 60)} min`;
}
