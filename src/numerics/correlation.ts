import FFT from "fft.js";

/**
 * Pearson's coefficient of two signals, over the part in which they overlap, for each lag: at the
 * index `lag + second.length - 1`, the second starts `lag` samples after the first. Missing values
 * count as the mean. It is NaN where fewer than `leastOverlap` samples overlap, or one of them is flat.
 */
export function correlations(
  first: Float64Array,
  second: Float64Array,
  leastOverlap: number,
): Float64Array {
  const [a, b] = [first, second].map(centred);
  const products = convolution(a, b.toReversed());
  const [ofA, ofB] = [a, b].map(rangeSums);
  return products.map((product, index) => {
    const lag = index - b.length + 1;
    const from = Math.max(0, lag);
    const to = Math.min(a.length, lag + b.length);
    const [x, y] = [ofA(from, to), ofB(from - lag, to - lag)];
    const covariance = product - (x.sum * y.sum) / (to - from);
    return to - from < leastOverlap ? NaN : covariance / Math.sqrt(x.spread * y.spread);
  });
}

function centred(values: Float64Array): Float64Array {
  const known = values.filter(Number.isFinite);
  const mean = known.reduce((sum, value) => sum + value, 0) / known.length;
  return values.map((value) => (Number.isFinite(value) ? value - mean : 0));
}

function rangeSums(
  values: Float64Array,
): (from: number, to: number) => { sum: number; spread: number } {
  const [sums, squares] = [0, 1].map(() => new Float64Array(values.length + 1));
  values.forEach((value, index) => {
    sums[index + 1] = sums[index] + value;
    squares[index + 1] = squares[index] + value * value;
  });
  return (from, to) => {
    const sum = sums[to] - sums[from];
    const spread = squares[to] - squares[from] - (sum * sum) / (to - from);
    return { sum, spread: spread > 1e-9 * squares[values.length] ? spread : NaN };
  };
}

function convolution(a: Float64Array, b: Float64Array): Float64Array {
  const length = a.length + b.length - 1;
  const fft = new FFT(2 ** Math.ceil(Math.log2(length + 1)));
  const [x, y] = [a, b].map((values) => {
    const padded = new Float64Array(2 * fft.size);
    const spectrum = new Float64Array(2 * fft.size);
    values.forEach((value, index) => (padded[2 * index] = value));
    fft.transform(spectrum, padded);
    return spectrum;
  });
  const product = x.map((_, at) =>
    at % 2 === 0 ? x[at] * y[at] - x[at + 1] * y[at + 1] : x[at] * y[at - 1] + x[at - 1] * y[at],
  );
  fft.inverseTransform(x, product);
  return new Float64Array(length).map((_, index) => x[2 * index]);
}
