/**
 * Says what a position of a token line stands for. A region is the positions of one field of one document. The line is
 * cut into cells, and no two regions share one. A cell has two numbers, so a token costs one line of the cache:
 *
 *     its document | 256 × the cells of its region before it + the region's norm
 */
export const CELL_SHIFT = 6;
export const CELL_SIZE = 1 << CELL_SHIFT;

/** These index a region's four numbers in a list of regions. */
export const enum Region {
  Start,
  Doc,
  Norm,
  Field,
  Size,
}

export type RegionMap = Int32Array;

/** Maps a list of regions, the last of which ends by `span`. */
export function mapRegions(regions: Int32Array, span: number): RegionMap {
  let cell = (span >> CELL_SHIFT) + 1;
  const map = new Int32Array(2 * cell);
  for (let region = regions.length - Region.Size; region >= 0; region -= Region.Size) {
    for (const first = regions[region + Region.Start] >> CELL_SHIFT; cell > first;) {
      map[2 * --cell] = regions[region + Region.Doc];
      map[2 * cell + 1] = ((cell - first) << 8) | regions[region + Region.Norm];
    }
  }
  return map;
}

export function docAt(map: RegionMap, position: number): number {
  return map[2 * (position >> CELL_SHIFT)];
}

/** A number that the positions of one region share: its first cell. */
export function regionAt(map: RegionMap, position: number): number {
  const cell = position >> CELL_SHIFT;
  return cell - (map[2 * cell + 1] >>> 8);
}
