// The simulators' own vectors: they share no arithmetic with the estimators that they test.

export type Triple = readonly [number, number, number];

export function triple(componentAt: (axis: number) => number): Triple {
  return [componentAt(0), componentAt(1), componentAt(2)];
}

export function dot(a: Triple, b: Triple): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function cross(a: Triple, b: Triple): Triple {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function sumOf(parts: readonly Triple[]): Triple {
  return triple((axis) => parts.reduce((sum, part) => sum + part[axis], 0));
}
