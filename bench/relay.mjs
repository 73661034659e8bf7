// `node bench/relay.mjs FOLDER` serves a Chat Completions API on loopback, and prints its address. It saves each request
// as FOLDER/NAME.request.txt, and answers with FOLDER/NAME.answer.txt once that exists. So anything that can read and write
// files can be the model, and the same request is answered only once.
import { hash } from "node:crypto";
import fs from "node:fs";
import http from "node:http";
import path from "node:path";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";

const folder = process.argv[2];
fs.mkdirSync(folder, { recursive: true });

const server = http.createServer(async (request, response) => {
  const question = (await json(request)).messages.map(({ content }) => content).join("\n\n");
  const name = path.join(folder, hash("sha1", question).slice(0, 8));
  fs.writeFileSync(`${name}.request.txt`, question);
  while (!fs.statSync(`${name}.answer.txt`, { throwIfNoEntry: false })?.size) await sleep(200);
  const message = { role: "assistant", content: fs.readFileSync(`${name}.answer.txt`, "utf8") };
  response.writeHead(200, { "content-type": "application/json" });
  response.end(JSON.stringify({ choices: [{ index: 0, message, finish_reason: "stop" }] }));
});
server.listen(0, "127.0.0.1", () => console.log(`http://127.0.0.1:${server.address().port}`));
