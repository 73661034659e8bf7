import fs from "node:fs";
import http from "node:http";
import net from "node:net";
import path from "node:path";
import { pipeline } from "node:stream";
import tls from "node:tls";
import { onTestFinished } from "vitest";
import { makeCertificate, scratch } from "./team.ts";

/** A stand-in speaks plain HTTP, so under this address only the proxy can reach it. */
export const behindProxy = (url) => url.replace("http:", "https:");

/** A company's proxy: it ends TLS with a certificate of its own, and passes on to loopback alone. */
export async function companyProxy({ login } = {}) {
  const folder = scratch();
  await makeCertificate(folder);
  const [cert, key] = ["cert.pem", "key.pem"].map((file) => fs.readFileSync(path.join(folder, file)));
  const [asked, sockets] = [[], []];
  const server = http.createServer().on("connect", ({ url, headers }, socket) => {
    sockets.push(socket.on("error", () => {}));
    asked.push(url);
    if (login && headers["proxy-authorization"] !== `Basic ${btoa(login)}`)
      return socket.end("HTTP/1.1 407 No\r\n\r\n");
    socket.write("HTTP/1.1 200 OK\r\n\r\n");
    const opened = new tls.TLSSocket(socket, { isServer: true, cert, key });
    pipeline(opened, net.connect(Number(url.split(":")[1]), "127.0.0.1"), opened, () => {});
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  const host = `127.0.0.1:${server.address().port}`;
  return { asked, url: `http://${login ? `${login}@` : ""}${host}`, certificate: path.join(folder, "cert.pem") };
}
