/** The nine types of dSPACE's Ethernet and serial blocks. */
export const SCALARS = {
  boolean: { bytes: 1, isInteger: true },
  int8: { bytes: 1, isInteger: true },
  uint8: { bytes: 1, isInteger: true },
  int16: { bytes: 2, isInteger: true },
  uint16: { bytes: 2, isInteger: true },
  int32: { bytes: 4, isInteger: true },
  uint32: { bytes: 4, isInteger: true },
  float32: { bytes: 4, isInteger: false },
  float64: { bytes: 8, isInteger: false },
} as const;

export type ScalarType = keyof typeof SCALARS;

/** A switch is inlined where it is used. A table of functions would box every number that it reads. */
export function readScalar(
  type: ScalarType,
  view: DataView,
  offset: number,
  littleEndian: boolean,
): number {
  switch (type) {
    case "float32":
      return view.getFloat32(offset, littleEndian);
    case "float64":
      return view.getFloat64(offset, littleEndian);
    case "int32":
      return view.getInt32(offset, littleEndian);
    case "uint32":
      return view.getUint32(offset, littleEndian);
    case "int16":
      return view.getInt16(offset, littleEndian);
    case "uint16":
      return view.getUint16(offset, littleEndian);
    case "int8":
      return view.getInt8(offset);
    case "uint8":
      return view.getUint8(offset);
    case "boolean":
      return view.getUint8(offset) === 0 ? 0 : 1;
  }
}
