export interface Checksum {
  readonly bytes: 1 | 2;
  readonly of: (data: Uint8Array) => number;
}

function sum(data: Uint8Array): number {
  return data.reduce((total, byte) => total + byte, 0);
}

/** The polynomial 0x1021, highest bit first. */
function crcCcitt(data: Uint8Array, initial: number): number {
  let crc = initial;
  for (const byte of data) {
    crc ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x8000 ? 0x1021 : 0)) & 0xffff;
  }
  return crc;
}

/** The polynomial 0x8005, lowest bit first. */
function crcIbm(data: Uint8Array, initial: number): number {
  let crc = initial;
  for (const byte of data) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xa001 : 0);
  }
  return crc;
}

export const CHECKSUMS = {
  xor: { bytes: 1, of: (data) => data.reduce((total, byte) => total ^ byte, 0) },
  sum8: { bytes: 1, of: (data) => sum(data) & 0xff },
  sum16: { bytes: 2, of: (data) => sum(data) & 0xffff },
  "crc16-ccitt": { bytes: 2, of: (data) => crcCcitt(data, 0xffff) },
  "crc16-xmodem": { bytes: 2, of: (data) => crcCcitt(data, 0) },
  "crc16-modbus": { bytes: 2, of: (data) => crcIbm(data, 0xffff) },
  "crc16-arc": { bytes: 2, of: (data) => crcIbm(data, 0) },
} as const satisfies Record<string, Checksum>;

export type ChecksumName = keyof typeof CHECKSUMS;
