export interface VtkGrid {
  readonly origin: readonly number[];
  readonly spacing: readonly number[];
  readonly size: readonly number[];
}

/** A legacy VTK image in binary, which has NaN where its text has not. Each array's key is one word. */
export function legacyVtk(
  title: string,
  { origin, spacing, size }: VtkGrid,
  arrays: Readonly<Record<string, readonly number[]>>,
): Uint8Array {
  const count = size[0] * size[1] * size[2];
  const header = `# vtk DataFile Version 3.0\n${title}\nBINARY\nDATASET STRUCTURED_POINTS\nDIMENSIONS ${size.join(" ")}\nORIGIN ${origin.join(" ")}\nSPACING ${spacing.join(" ")}\nPOINT_DATA ${count}\n`;
  const parts = Object.entries(arrays).flatMap(([name, values]) => {
    const bytes = Buffer.alloc(4 * count);
    values.forEach((value, index) => bytes.writeFloatBE(value, 4 * index));
    return [
      Buffer.from(`SCALARS ${name} float 1\nLOOKUP_TABLE default\n`),
      bytes,
      Buffer.from("\n"),
    ];
  });
  return Buffer.concat([Buffer.from(header), ...parts]);
}
