import { setTimeout as sleep } from "node:timers/promises";
import { sendJson, serve } from "./http.ts";
import { HOUR, NOW, team } from "./team.ts";

export const TOKEN = "test-token-for-the-stand-in";

export const tsAt = (hoursAgo, serial = 0) =>
  `${Math.floor((NOW - hoursAgo * HOUR) / 1000)}.${String(serial).padStart(6, "0")}`;
export const say = (hoursAgo, text, more = {}) => ({ type: "message", ts: tsAt(hoursAgo), user: "U1", text, ...more });
export const reply = (parent, hoursAgo, text, more = {}) =>
  say(hoursAgo, text, { thread_ts: parent.ts, user: "U2", ...more });

export const USERS = [
  { id: "U1", name: "ada", profile: { display_name: "Ada" } },
  { id: "U2", name: "ben", real_name: "Ben", profile: { display_name: "" } },
];

const READ_SCOPES = {
  public_channel: "channels:read",
  private_channel: "groups:read",
  mpim: "mpim:read",
  im: "im:read",
};

export const FAULTS = {
  "429": (response) => response.writeHead(429, { "retry-after": "0" }).end(),
  "429 without Retry-After": (response) => response.writeHead(429).end(),
  "503": (response) => response.writeHead(503).end("busy"),
  reset: (response) => response.destroy(),
  "HTML page": (response) => response.writeHead(200).end("<html>Sign in to the hotel network</html>"),
  internal_error: (response) => sendJson(response, { ok: false, error: "internal_error" }),
};

export const refuse =
  (error, more = {}) =>
  (response) =>
    sendJson(response, { ok: false, error, ...more });

/** A Slack that pages as Slack does. Change the returned object to change its behaviour. */
export async function slackStandIn(channels) {
  const slack = {
    channels,
    calls: [],
    pageSize: 999,
    delay: 0,
    /** No history is answered until this many calls for it have come. */
    holdHistoryUntil: 0,
    latestReply: true,
    limited: false,
    busiest: 0,
    scopes: undefined,
    users: USERS,
    bots: {},
    /** With these, the token is one for a whole organisation. Channels then name their `team`. */
    teams: undefined,
    fault: () => undefined,
    /** Gives the answer that is sent in place of the right one. */
    distort: (answer) => answer,
    afterPost: () => undefined,
  };
  const byTs = (a, b) => Number(a.ts) - Number(b.ts);
  const repliesIn = (messages, parent) =>
    messages.filter(({ ts, thread_ts }) => thread_ts === parent && ts !== parent).sort(byTs);
  const withThread = (threaded, message) => {
    const replies = repliesIn(threaded, message.ts);
    if (replies.length === 0) return message;
    return {
      ...message,
      thread_ts: message.ts,
      reply_count: replies.length,
      latest_reply: slack.latestReply ? replies.at(-1).ts : undefined,
    };
  };
  const page = (list, { cursor = "0", limit = "100" }) => {
    const end = Number(cursor) + Math.min(Number(limit), slack.pageSize);
    return [
      list.slice(Number(cursor), end),
      { has_more: end < list.length, response_metadata: { next_cursor: end < list.length ? String(end) : "" } },
    ];
  };
  const info = ({ messages, ...channel }) => ({ is_member: true, ...channel });
  const list = (all, args) => {
    const typeOf = (channel) =>
      channel.is_im ? "im" : channel.is_mpim ? "mpim" : channel.is_private ? "private_channel" : "public_channel";
    const types = (args.types ?? "public_channel").split(",");
    if (slack.teams && !args.team_id) return { ok: false, error: "missing_argument" };
    const lacking = types
      .map((type) => READ_SCOPES[type])
      .find((scope) => slack.scopes?.split(",").includes(scope) === false);
    if (lacking) return { ok: false, error: "missing_scope", needed: lacking };
    const [channels, more] = page(
      all.filter((channel) => types.includes(typeOf(channel)) && channel.team === args.team_id),
      args,
    );
    return { channels: channels.map(info), ...more };
  };
  const methods = {
    "auth.test": () => ({ team: "Stand-in", user: "boot-payload", user_id: "UBOT", bot_id: "BBOT" }),
    "users.conversations": (args) =>
      list(
        slack.channels.filter((channel) => channel.is_member !== false),
        args,
      ),
    "conversations.list": (args) => list(slack.channels, args),
    "conversations.info": (_, channel) => ({ channel: info(channel) }),
    "users.info": ({ user }) =>
      slack.users.some(({ id }) => id === user)
        ? { user: slack.users.find(({ id }) => id === user) }
        : { ok: false, error: "user_not_found" },
    "bots.info": ({ bot }) =>
      slack.bots[bot] ? { bot: { name: slack.bots[bot] } } : { ok: false, error: "bot_not_found" },
    "auth.teams.list": () => ({ teams: slack.teams }),
    "conversations.history"(args, channel) {
      const posts = channel.messages.filter(
        ({ ts, thread_ts, subtype }) => !thread_ts || thread_ts === ts || subtype === "thread_broadcast",
      );
      const [messages, more] = page(
        posts
          .filter(({ ts }) => !args.latest || Number(ts) <= Number(args.latest))
          .sort(byTs)
          .reverse(),
        args,
      );
      const threaded = channel.messages.filter(({ thread_ts }) => thread_ts);
      return { messages: messages.map((message) => withThread(threaded, message)), is_limited: slack.limited, ...more };
    },
    "conversations.replies"(args, channel) {
      const parent = channel.messages.find(({ ts }) => ts === args.ts);
      if (!parent) return { ok: false, error: "thread_not_found" };
      const [replies, more] = page(repliesIn(channel.messages, args.ts), args);
      return { messages: [withThread(channel.messages, parent), ...replies], ...more };
    },
    "chat.postMessage"(args, channel) {
      const message = { ts: tsAt(0, slack.calls.length), bot_id: "BBOT", username: "boot-payload", text: args.text };
      channel.messages.push(message);
      return { ts: message.ts };
    },
  };

  let running = 0;
  let release = () => {};
  const released = new Promise((resolve) => {
    release = resolve;
  });
  slack.url = await serve(async (request, body, response) => {
    const call = { method: request.url.slice(1), ...Object.fromEntries(new URLSearchParams(body)) };
    slack.calls.push(call);
    slack.busiest = Math.max(slack.busiest, ++running);
    if (slack.delay > 0) await sleep(slack.delay);
    if (call.method === "conversations.history" && slack.holdHistoryUntil > 0) {
      if (slack.callsTo(call.method).length >= slack.holdHistoryUntil) release();
      await released;
      // Time for any call beyond the client's limit to arrive too. A client that keeps the limit passes however long this takes.
      await sleep(50);
    }
    running--;
    const channel = slack.channels.find(({ id }) => id === call.channel);
    const fault = slack.fault(call) ?? (request.headers.authorization !== `Bearer ${TOKEN}` && refuse("invalid_auth"));
    if (fault) return fault(response);
    if (call.channel && !channel) return refuse("channel_not_found")(response);
    if (channel?.is_member === false && call.method !== "conversations.info") return refuse("not_in_channel")(response);
    const answer = slack.distort({ ok: true, ...methods[call.method](call, channel) }, call);
    const lost = call.method === "chat.postMessage" && slack.afterPost();
    return lost
      ? lost(response)
      : sendJson(response, answer, 200, slack.scopes ? { "x-oauth-scopes": slack.scopes } : {});
  });
  slack.callsTo = (method) => slack.calls.filter((call) => call.method === method);
  return slack;
}

/** The agent `ops`, reading `#ops` from a stand-in. */
export async function slackTeam(messages, { slack: settings = {}, channels = [], files = {}, top = {} } = {}) {
  const slack = await slackStandIn([{ id: "C100", name: "ops", messages }, ...channels]);
  // Far enough off that no load on the machine can make a call miss it.
  const shared = { ...top, slack: { apiUrl: slack.url, deadlineSeconds: 100 } };
  const agent = { slack: { channels: ["ops"], ...settings } };
  const ops = team({ ".env": `SLACK_BOT_TOKEN=${TOKEN}\n`, ...files }, agent, shared);
  const setDeadline = (deadlineSeconds) =>
    ops.configure(agent, { ...shared, slack: { ...shared.slack, deadlineSeconds } });
  return { slack, shared, setDeadline, ...ops };
}
