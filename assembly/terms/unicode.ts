// Most characters beyond ASCII part no tokens, and have a lower case of as many bytes. The caller learns
// which, as the kernel meets them, into a table with an entry for each code point.
import { get } from '../shared/memory';

/** The first two planes, which hold every living script and the emoji. */
export const TABLE_POINTS: u32 = 0x20000;

// An entry is one of these, or else the UTF-8 bytes to put in the character's place.
const UNKNOWN: u32 = 0;
const DIFFICULT: u32 = 1;

/**
 * Replaces the characters beyond ASCII of a text, which three readable bytes follow. Gives 0 if it
 * did, a code point that the table lacks, or −1 for a difficult character or bytes that are not UTF-8.
 */
export function replaceCharacters(text: usize, end: usize, table: usize): i32 {
  while (text < end) {
    const word = load<u32>(text);
    if (!(word & 0x80)) {
      text += <usize>(ctz(word & 0x80808080) >> 3);
      continue;
    }
    const width = clz(~(word << 24));
    if (width < 2 || width > 4 || text + width > end) return -1;
    let point = word & (0x7f >> width);
    for (let k: u32 = 1; k < width; k++) {
      const byte = word >> (8 * k);
      if ((byte & 0xc0) != 0x80) return -1;
      point = (point << 6) | (byte & 0x3f);
    }
    const least: u32 = width == 2 ? 0x80 : width == 3 ? 0x800 : 0x10000;
    if (point < least || point >= TABLE_POINTS) return -1;
    const entry = get<u32>(table, point);
    if (entry == UNKNOWN) return point;
    if (entry == DIFFICULT) return -1;
    const own = u32.MAX_VALUE >> (32 - 8 * width);
    store<u32>(text, entry | (word & ~own));
    text += width;
  }
  return 0;
}
