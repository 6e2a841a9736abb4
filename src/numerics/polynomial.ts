import { Matrix, QrDecomposition } from "ml-matrix";

/** `coefficients` begin with the constant. */
export function evaluatePolynomial(coefficients: readonly number[], x: number): number {
  let value = 0;
  for (let power = coefficients.length - 1; power >= 0; power--)
    value = value * x + coefficients[power];
  return value;
}

/** The least-squares polynomial, constant first. `x` must hold more distinct values than `degree`. */
export function fitPolynomial(
  x: readonly number[],
  y: readonly number[],
  degree: number,
): number[] {
  // Fitted about the middle, since readings are often a small change on a large offset.
  const middle = x.reduce((sum, value) => sum + value) / x.length;
  const design = x.map((value) =>
    Array.from({ length: degree + 1 }, (_, power) => (value - middle) ** power),
  );
  const coefficients = new QrDecomposition(design).solve(Matrix.columnVector([...y])).to1DArray();
  for (let lowest = 0; lowest < degree; lowest++) {
    for (let power = degree - 1; power >= lowest; power--)
      coefficients[power] -= middle * coefficients[power + 1];
  }
  return coefficients;
}
