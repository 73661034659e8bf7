/** A number for each word that has been met, by two 32-bit hashes of the word. A `Map` takes twice as long, and needs the word as a string. */

const FIRST_SIZE = 1 << 12;
/** A table that would outgrow this starts again. */
const LARGEST_SIZE = 1 << 19;

export class WordTable {
  /** Three numbers for each word: its hashes and its value. The second is made odd, so that 0 marks a free place. */
  private entries = new Int32Array(3 * FIRST_SIZE);
  private mask = FIRST_SIZE - 1;
  private filled = 0;

  /** Where the word stands, or else the free place for it. */
  private placeOf(low: number, high: number): number {
    const { entries, mask } = this;
    for (let slot = low & mask; ; slot = (slot + 1) & mask) {
      const second = entries[3 * slot + 1];
      if (second === 0 || (second === (high | 1) && entries[3 * slot] === low)) return 3 * slot;
    }
  }

  get(low: number, high: number): number | undefined {
    const place = this.placeOf(low, high);
    return this.entries[place + 1] === 0 ? undefined : this.entries[place + 2];
  }

  /** For a word that it lacks. */
  add(low: number, high: number, value: number): number {
    if (2 * this.filled > this.mask) this.makeRoom();
    const place = this.placeOf(low, high);
    this.entries[place] = low;
    this.entries[place + 1] = high | 1;
    this.entries[place + 2] = value;
    this.filled++;
    return value;
  }

  private makeRoom(): void {
    const old = this.entries;
    const size = Math.min(LARGEST_SIZE, 4 * (this.mask + 1));
    this.entries = new Int32Array(3 * size);
    this.mask = size - 1;
    this.filled = 0;
    if (old.length === this.entries.length) return;
    for (let at = 0; at < old.length; at += 3)
      if (old[at + 1] !== 0) this.add(old[at] as number, old[at + 1] as number, old[at + 2] as number);
  }
}
