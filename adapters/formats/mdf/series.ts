import { InputError } from "../../../src/core/errors.ts";
import { plural, quote } from "../../../src/core/words.ts";
import { type Bytes, damagedAt, viewOf } from "../binary/bytes.ts";
import { Cursor } from "../binary/cursor.ts";
import { NUMBERS } from "../binary/numbers.ts";
import {
  checkedChannels,
  LeftOut,
  type Raster,
  rowsPerPiece,
  type SeriesFile,
} from "../series/raster.ts";
import { MdfBlocks, type MdfBlock } from "./blocks.ts";
import { channelOf, type MdfChannel, type RecordSize } from "./channel.ts";

interface Group {
  readonly block: MdfBlock;
  readonly recordId: number;
  readonly rows: number;
  /** Absent if each record states its own. */
  readonly size?: RecordSize;
}

/** The groups whose records share a run of data blocks, each after an id of `idSize` bytes. */
interface DataGroup {
  readonly groups: ReadonlyMap<number, Group>;
  readonly idSize: number;
  readonly offset: number;
  data(): Iterable<Uint8Array>;
}

const HEADER_OFFSET = 64;
const MAX_RECORD_BYTES = 16e6;
const ID_TYPES = [NUMBERS.uint8, NUMBERS.uint16, NUMBERS.uint32, NUMBERS.uint64];

/** An `.mf4` file, with a raster for each group of channels. */
export function mdfSeries(bytes: Bytes): SeriesFile {
  const identity = new Cursor(bytes, 0, HEADER_OFFSET);
  const kind = identity.text(8).trim();
  const version = identity.text(8).trim();
  if (kind !== "MDF")
    throw new InputError(
      "it is an MDF file that its logger did not finalise. Open and save it with the logger's tool.",
    );
  if (!version.startsWith("4"))
    throw new InputError(`it is of MDF version ${quote(version)}. Save it as version 4.`);
  const blocks = new MdfBlocks(bytes);
  const leftOut = new LeftOut();
  const notices = new Set<string>();
  const [firstGroup, , , attachment, event] = blocks.at(HEADER_OFFSET, "HD").links;
  if (attachment) notices.add("Its attachments are not read.");
  if (event) notices.add("Its events and bookmarks are not read.");

  let number = 0;
  const rasters = blocks.list(firstGroup, "DG").flatMap((block) => {
    const dataGroup = dataGroupOf(blocks, block);
    return [...dataGroup.groups.values()].flatMap((group) => {
      const { size, rows, block } = group;
      if (!size) return [];
      const name = blocks.text(block.links[2]) || `group ${++number}`;
      const channels = blocks.list(block.links[1], "CN").flatMap((own) => {
        const channel = channelOf(blocks, own, size, notices);
        return Array.isArray(channel) ? leftOut.add(...channel) : channel;
      });
      const time = channels.find(({ isTime }) => isTime);
      const others = channels.filter((channel) => channel !== time);
      if (rows === 0) return leftOut.add(name, "empty");
      return others.length > 0 ? groupRaster(name, time, others, group, dataGroup) : [];
    });
  });
  return leftOut.beside(rasters, notices);
}

function dataGroupOf(blocks: MdfBlocks, block: MdfBlock): DataGroup {
  const idSize = blocks.fields(block).next("uint8");
  const groups = blocks.list(block.links[1], "CG").map((own): Group => {
    const fields = blocks.fields(own);
    const [recordId, rows] = fields.list("uint64", 2);
    const [bits, , data, flags] = fields.list("uint32", 4);
    const isVariable = (bits & 1) === 1;
    if (!isVariable && rows > 0 && !(data > 0 && data + flags <= MAX_RECORD_BYTES))
      throw damagedAt(own.offset);
    return { block: own, recordId, rows, size: isVariable ? undefined : { data, flags } };
  });
  const dataBlocks = blocks.dataBlocks(block.links[2]);
  if (idSize === 0 ? groups.length > 1 : !ID_TYPES.some(({ size }) => size === idSize))
    throw damagedAt(block.offset);
  return {
    groups: new Map(groups.map((group) => [idSize > 0 ? group.recordId : 0, group])),
    idSize,
    offset: block.offset,
    *data() {
      for (const own of dataBlocks) yield* blocks.dataOf(own);
    },
  };
}

function groupRaster(
  name: string,
  time: MdfChannel | undefined,
  channels: readonly MdfChannel[],
  group: Group,
  dataGroup: DataGroup,
): Raster {
  return {
    name,
    channels: checkedChannels(channels),
    *pieces() {
      let done = 0;
      for (const { view, starts } of recordsOf(group, dataGroup, rowsPerPiece(channels.length))) {
        const first = done;
        const count = Math.min(starts.length, group.rows - done);
        const valuesOf = ({ read }: MdfChannel): Float64Array =>
          new Float64Array(count).map((_, row) => read(view, starts[row], first + row));
        yield { time: time && valuesOf(time), values: channels.map(valuesOf) };
        if ((done += count) === group.rows) return;
      }
      throw new InputError(
        `it is cut off: ${quote(name)} declares ${plural(group.rows, "row")}, and has ${done}.`,
      );
    },
  };
}

/** Where one group's records start, at most so many at a time. A record may go on in the next block. */
function* recordsOf(
  wanted: Group,
  dataGroup: DataGroup,
  most: number,
): Generator<{ view: DataView; starts: number[] }> {
  const { groups, idSize, offset } = dataGroup;
  const idType = ID_TYPES.find(({ size }) => size === idSize);
  let rest: Uint8Array = new Uint8Array(0);
  for (const data of dataGroup.data()) {
    const bytes = rest.length > 0 ? Buffer.concat([rest, data]) : data;
    const view = viewOf(bytes);
    let at = 0;
    let starts: number[] = [];
    while (at + idSize < bytes.length) {
      const group = groups.get(idType?.get(view, at, true) ?? 0);
      const start = at + idSize;
      if (!group?.size && start + 4 > bytes.length) break;
      const length = group?.size
        ? group.size.data + group.size.flags
        : 4 + view.getUint32(start, true);
      if (!group || length > MAX_RECORD_BYTES) throw damagedAt(offset);
      if (start + length > bytes.length) break;
      at = start + length;
      if (group === wanted && starts.push(start) === most) {
        yield { view, starts };
        starts = [];
      }
    }
    if (starts.length > 0) yield { view, starts };
    rest = bytes.subarray(at);
  }
}
