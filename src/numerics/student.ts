/** The factor on a standard error that gives a 95 % confidence interval; within 1 % of Student's t. */
export function studentFactor(degreesOfFreedom: number): number {
  if (!(degreesOfFreedom >= 1)) return NaN;
  // A series in 1/ν, whose last term is set to be exact at ν = 1.
  return [1.4, 1.59, 2.556, 2.823, 2.372, 1.96].reduce(
    (sum, term) => sum / degreesOfFreedom + term,
  );
}
