import fs from "node:fs";
import { ifExists, stampOf } from "../../base/files/read.ts";
import { digest } from "../../base/hash.ts";
import { lazy } from "../../base/memo.ts";
import type { Config } from "../../config/schema.ts";
import type { Tools } from "../tools.ts";
import { apiTransport } from "./api.ts";
import type { Call } from "./client.ts";
import { Directory } from "./directory.ts";
import type { Transport } from "./transport.ts";

export interface ConnectionOptions extends Pick<Config["slack"], "tokenEnv" | "apiUrl" | "export" | "deadlineSeconds"> {
  token: string | undefined;
  env: Config["env"];
  freshChannels?: boolean;
}

/** One run's way to a Slack workspace or an export. Each part is set up when it is first asked for. */
export interface Connection {
  call(): Promise<Call>;
  transport(): Promise<Transport>;
  /** For work that can wait for another run. Its calls fail where others would wait. */
  spareTransport(): Promise<Transport>;
  directory(): Directory;
  /** Changes whenever the export does. Undefined for the API, and for an export that cannot be found. */
  exportStamp(): string | undefined;
  /** Where its last good copies lie in the cache. */
  cacheFolder: `slack/${string}`;
}

function stampOfExport(place: string, codeStamp: string): string | undefined {
  try {
    const entries = fs.statSync(place).isDirectory()
      ? fs.readdirSync(place, { recursive: true, withFileTypes: true })
      : undefined;
    const files = entries
      ?.filter(({ name }) => /\.json$/i.test(name))
      .map(({ parentPath, name }) => `${parentPath}/${name}`) ?? [place];
    const stamps = files.map((file) => `${file} ${ifExists(() => stampOf(fs.statSync(file)))}`);
    return digest([codeStamp, ...stamps.sort()].join("\n"));
  } catch {
    // Opening the export will say what is wrong.
    return undefined;
  }
}

export function connect(options: ConnectionOptions, tools: Tools): Connection {
  const { until } = tools.clock;
  // Named after the token's variable and not its value, so that the last good copies outlive a revoked token.
  const cacheFolder = `slack/${digest(options.export ?? options.tokenEnv).slice(0, 8)}` as const;
  const call = lazy(async () => (await import("./client.ts")).slackClient(options));
  const transport = lazy(async () => {
    if (options.export) return (await import("./export.ts")).exportTransport(options.export);
    return apiTransport(await call(), until);
  });
  const spareTransport = lazy(async () => {
    const patient = await call();
    return apiTransport((method, fields) => patient(method, fields, "spare"), until);
  });
  const exportStamp = lazy(() => options.export && stampOfExport(options.export, tools.cache.stamp));
  const directory = lazy(
    () =>
      new Directory(
        {
          transport,
          cacheName: `${cacheFolder}/names`,
          isExport: Boolean(options.export),
          exportStamp: exportStamp(),
          freshChannels: options.freshChannels,
        },
        tools,
      ),
  );
  return { call, transport, spareTransport, directory, exportStamp, cacheFolder };
}
