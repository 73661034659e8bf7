/** Who may see a piece of text. A source sets it, and `mayGo` decides for every way out. */

export interface Audience {
  /** Undefined for a note: any agent that the config gives it to. */
  agents?: string[];
  /** Whether it may appear where other people read. */
  isOpen: boolean;
  /** The id of the Slack conversation that it comes from. There it may appear in any case. */
  room?: string;
}

/** A place where other people read. */
export interface Room {
  /** Its id, if it is a Slack conversation. */
  id?: string;
  /** Another company may read it, so it gets nothing from elsewhere. */
  hasOutsiders?: boolean;
}

export const OPEN: Audience = { isOpen: true };
export const PERSONAL: Audience = { isOpen: false };
export const onlyFor = (...agents: string[]): Audience => ({ agents, isOpen: false });

export function mayGo({ agents, isOpen, room }: Audience, to: { agent: string } | { room: Room }): boolean {
  if ("agent" in to) return agents?.includes(to.agent) ?? true;
  return (room !== undefined && room === to.room.id) || (isOpen && !to.room.hasOutsiders);
}

/** The audience of something that is made from parts. */
export function narrowest(...parts: Audience[]): Audience {
  const closed = parts.filter(({ isOpen }) => !isOpen);
  const [room, another] = new Set(closed.map((part) => part.room ?? ""));
  return {
    agents: parts
      .find(({ agents }) => agents)
      ?.agents?.filter((agent) => parts.every((part) => mayGo(part, { agent }))),
    isOpen: closed.length === 0,
    room: (another === undefined && room) || undefined,
  };
}
