/** What the page holds for its script. Links and groups go by their place in the lists. */
export interface ViewerData {
  nodes: { id: string; title: string; group: number; x: number; y: number }[];
  links: [source: number, target: number][];
  /** The largest first. */
  groups: string[];
}

/** By the number of its links, in the units of the layout. */
export const radiusOf = (links: number): number => 3 + 1.2 * Math.sqrt(Math.min(links, 600));
