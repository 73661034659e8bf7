import { radiusOf, type ViewerData } from "./data.ts";

/** Told apart by most colour-blind eyes too. Further groups are grey. */
export const COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#9467bd", "#bcbd22"];
export const GREY = "#999999";

export interface Note {
  id: string;
  title: string;
  group: number;
  colour: string;
  x: number;
  y: number;
  radius: number;
  linksTo: Note[];
  linkedFrom: Note[];
}

export const neighboursOf = (note: Note): Note[] => [...note.linksTo, ...note.linkedFrom];

/** The most linked first. */
export function notesIn({ nodes, links }: ViewerData): Note[] {
  const notes = nodes.map(
    (node): Note => ({ ...node, colour: COLOURS[node.group] ?? GREY, radius: 0, linksTo: [], linkedFrom: [] }),
  );
  for (const [source, target] of links) {
    const [from, to] = [notes[source], notes[target]] as [Note, Note];
    from.linksTo.push(to);
    to.linkedFrom.push(from);
  }
  for (const note of notes) note.radius = radiusOf(neighboursOf(note).length);
  return notes.sort((a, b) => b.radius - a.radius);
}
