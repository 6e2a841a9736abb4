import { type Bytes, viewOf } from "./bytes.ts";

export interface NumberType {
  readonly size: number;
  readonly get: (view: DataView, at: number, isLittle: boolean) => number;
}

export const NUMBERS = {
  int8: { size: 1, get: (view, at) => view.getInt8(at) },
  uint8: { size: 1, get: (view, at) => view.getUint8(at) },
  int16: { size: 2, get: (view, at, isLittle) => view.getInt16(at, isLittle) },
  uint16: { size: 2, get: (view, at, isLittle) => view.getUint16(at, isLittle) },
  int32: { size: 4, get: (view, at, isLittle) => view.getInt32(at, isLittle) },
  uint32: { size: 4, get: (view, at, isLittle) => view.getUint32(at, isLittle) },
  int64: { size: 8, get: (view, at, isLittle) => Number(view.getBigInt64(at, isLittle)) },
  uint64: { size: 8, get: (view, at, isLittle) => Number(view.getBigUint64(at, isLittle)) },
  float32: { size: 4, get: (view, at, isLittle) => view.getFloat32(at, isLittle) },
  float64: { size: 8, get: (view, at, isLittle) => view.getFloat64(at, isLittle) },
} as const satisfies Record<string, NumberType>;

export type NumberName = keyof typeof NUMBERS;

/** Where numbers lie in a file. */
export interface Strided {
  readonly type: NumberType;
  readonly isLittle: boolean;
  readonly offset: number;
  /** Bytes from one to the next. */
  readonly stride: number;
}

const BYTES_PER_READ = 1 << 20;

export function readNumbers(
  bytes: Bytes,
  { type: { size, get }, isLittle, offset, stride }: Strided,
  count: number,
): Float64Array {
  // The last is read first, so that no room is made for numbers that are not there.
  if (count > 0) bytes.read(offset + (count - 1) * stride, size);
  const numbers = new Float64Array(count);
  const perRead = Math.ceil(BYTES_PER_READ / stride);
  for (let first = 0; first < count; first += perRead) {
    const own = Math.min(perRead, count - first);
    const view = viewOf(bytes.read(offset + first * stride, (own - 1) * stride + size));
    for (let index = 0; index < own; index++)
      numbers[first + index] = get(view, index * stride, isLittle);
  }
  return numbers;
}

/** An array of any rank, which is read a line at a time. */
export interface NumberArray {
  readonly shape: readonly number[];
  /** From the element at `start`, along one axis. */
  line(start: readonly number[], axis: number, count: number): Float64Array;
}

/** `strides` are the bytes from one element to the next along each axis. */
export function stridedArray(
  bytes: Bytes,
  first: Omit<Strided, "stride">,
  shape: readonly number[],
  strides: readonly number[],
): NumberArray {
  const offsetOf = (indices: readonly number[]): number =>
    indices.reduce((sum, index, axis) => sum + index * strides[axis], first.offset);
  if (productOf(shape) > 0) bytes.read(offsetOf(shape.map((size) => size - 1)), first.type.size);
  return {
    shape,
    line: (start, axis, count) =>
      readNumbers(bytes, { ...first, offset: offsetOf(start), stride: strides[axis] }, count),
  };
}

export function productOf(sizes: readonly number[]): number {
  return sizes.reduce((product, size) => product * size, 1);
}
