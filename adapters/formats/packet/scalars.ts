export interface Scalar {
  readonly bytes: number;
  readonly isInteger: boolean;
  readonly read: (view: DataView, offset: number, littleEndian: boolean) => number;
}

/** The nine types of dSPACE's Ethernet and serial blocks. A boolean takes one byte. */
export const SCALARS = {
  boolean: { bytes: 1, isInteger: true, read: (view, at) => (view.getUint8(at) === 0 ? 0 : 1) },
  int8: { bytes: 1, isInteger: true, read: (view, at) => view.getInt8(at) },
  uint8: { bytes: 1, isInteger: true, read: (view, at) => view.getUint8(at) },
  int16: { bytes: 2, isInteger: true, read: (view, at, little) => view.getInt16(at, little) },
  uint16: { bytes: 2, isInteger: true, read: (view, at, little) => view.getUint16(at, little) },
  int32: { bytes: 4, isInteger: true, read: (view, at, little) => view.getInt32(at, little) },
  uint32: { bytes: 4, isInteger: true, read: (view, at, little) => view.getUint32(at, little) },
  float32: { bytes: 4, isInteger: false, read: (view, at, little) => view.getFloat32(at, little) },
  float64: { bytes: 8, isInteger: false, read: (view, at, little) => view.getFloat64(at, little) },
} as const satisfies Record<string, Scalar>;

export type ScalarType = keyof typeof SCALARS;
