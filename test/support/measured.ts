/** Prints a figure that the docs state, and returns it for the test to hold to its target. */
export function measured(name: string, value: number) {
  console.info(`${name}: ${value.toPrecision(4)}`);
  return value;
}
