import { expect, onTestFinished, test } from "vitest";
import { agendaIn, event, guest, ics, ME } from "../support/calendar.ts";
import { freePort } from "../support/http.ts";
import { eventually, NOW_ISO, start, team } from "../support/team.ts";

const PASSWORD = "pässword-7";

/** A real Radicale on loopback. `calendars` has the objects of each, by its title. */
async function radicale(calendars) {
  const port = await freePort();
  const ops = team({ ".env": `CALDAV_PASSWORD=${PASSWORD}\nWRONG=wrong-horse\n`, users: `${ME}:${PASSWORD}\n` });
  ops.write({
    "radicale.conf": `[server]\nhosts = 127.0.0.1:${port}\n[storage]\nfilesystem_folder = ${ops.at("dav")}\n[logging]\nlevel = info
[rights]\ntype = owner_only\n[auth]\ntype = htpasswd\nhtpasswd_filename = ${ops.at("users")}\nhtpasswd_encryption = plain\ndelay = 0\n`,
  });
  const server = start("radicale", ["--config", ops.at("radicale.conf")]);
  onTestFinished(() => server.child.kill() && server.done);
  await eventually(() => server.output.stderr).toContain("server ready");

  const url = `http://127.0.0.1:${port}`;
  async function send(method, place, body) {
    const headers = { authorization: `Basic ${Buffer.from(`${ME}:${PASSWORD}`).toString("base64")}` };
    expect((await fetch(`${url}/${ME}/${place}`, { method, headers, body })).ok).toBe(true);
  }
  for (const [title, objects] of Object.entries(calendars)) {
    const named = `<set><prop><displayname>${title}</displayname></prop></set>`;
    await send(
      "MKCALENDAR",
      `${title}-id/`,
      `<c:mkcalendar xmlns="DAV:" xmlns:c="urn:ietf:params:xml:ns:caldav">${named}</c:mkcalendar>`,
    );
    for (const [n, object] of objects.entries()) await send("PUT", `${title}-id/${n}`, object);
  }
  return {
    ...ops,
    url,
    send,
    server,
    async read(more = {}) {
      ops.configure({ calendar: {} }, { calendars: [{ name: "work", caldav: url, user: ME, ...more }] });
      await ops.cli(["compile", "--now", NOW_ISO]);
      return ops.read("ops/memory/boot-payload.md");
    },
  };
}

const weekly = event(
  "Sync",
  "TZID=America/New_York:20260105T090000",
  "DURATION:PT30M",
  "RRULE:FREQ=WEEKLY;BYDAY=MO,FR",
);
const call = (start) => ics(event("Café <R&D>", start, "DURATION:PT1H"));

test("events are read from the account's address or the calendar's, and nothing is written there", async () => {
  const ops = await radicale({
    Work: [
      ics(
        weekly,
        event(
          "Sync",
          "TZID=America/New_York:20260317T100000",
          "DURATION:PT30M",
          "RECURRENCE-ID;TZID=America/New_York:20260316T090000",
        ),
      ),
      call("20260312T150000Z"),
      ics(event("Fair", "VALUE=DATE:20260314")),
      ics(event("Windows", "TZID=Tokyo Standard Time:20260312T090000", "DURATION:PT1H")),
      ics(event("Pitch", "20260313T090000Z", guest("Ada", ME, "DECLINED"))),
      ics(event("Long ago", "20200313T090000Z")),
    ],
    Family: [ics(event("Dentist", "20260313T090000Z"))],
  });
  const before = ops.server.output.stderr.length;
  const expected = [
    "03-12 00:00 to 01:00 Windows",
    "03-12 15:00 to 16:00 Café <R&D>",
    "03-13 13:00 to 13:30 Sync",
    "03-14 all day Fair",
    "03-17 14:00 to 14:30 Sync",
  ];
  expect(agendaIn(await ops.read())).toEqual(expected);
  expect(agendaIn(await ops.read({ name: "other", caldav: `${ops.url}/${ME}/Work-id/` }))).toEqual(expected);
  expect(agendaIn(await ops.read({ title: "family" }))).toEqual(["03-13 09:00 Dentist"]);
  expect(new Set(ops.server.output.stderr.slice(before).match(/\w+(?= request for)/g))).toEqual(
    new Set(["PROPFIND", "REPORT"]),
  );
  expect(await ops.read({ name: "mine" })).toContain(
    'No calendar is called "mine". Give one of these as `title`: Family, Work.',
  );
});

test("a change and a deletion arrive, and a refused password or a dead server costs only freshness", async () => {
  const ops = await radicale({ Only: [call("20260312T150000Z")] });
  await ops.read();
  await ops.send("DELETE", "Only-id/0");
  expect(await ops.read()).toContain("Calendar: no events");
  await ops.send("PUT", "Only-id/0", call("20260313T150000Z"));
  const moved = agendaIn(await ops.read());
  expect(moved).toEqual(["03-13 15:00 to 16:00 Café <R&D>"]);

  const refused = await ops.read({ passwordEnv: "WRONG" });
  ops.server.child.kill();
  await ops.server.done;
  const dead = await ops.read();
  expect([agendaIn(refused), agendaIn(dead)]).toEqual([moved, moved]);
  expect(refused).toMatch(/STALE: calendar:work.*refused the password of ada@lund.example. Check WRONG/);
  expect(dead).toMatch(/STALE: calendar:work.*cannot be reached \(ECONNREFUSED\)/);
});
