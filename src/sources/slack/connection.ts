import { digest } from "../../base/hash.ts";
import { lazy } from "../../base/memo.ts";
import type { Config } from "../../config/schema.ts";
import type { Tools } from "../tools.ts";
import { apiTransport } from "./api.ts";
import type { Call } from "./client.ts";
import type { Directory } from "./directory.ts";
import { openDirectory } from "./directory.ts";
import type { Transport } from "./transport.ts";

export interface ConnectionOptions extends Pick<Config["slack"], "tokenEnv" | "apiUrl" | "export" | "deadlineSeconds"> {
  token: string | undefined;
  freshChannels?: boolean;
}

/** One run's way to a Slack workspace or an export. Each part is set up when it is first asked for. */
export interface Connection {
  call(): Promise<Call>;
  transport(): Promise<Transport>;
  directory(): Directory;
  /** Where its last good copies lie in the cache. */
  cacheFolder: string;
}

export function connect(options: ConnectionOptions, tools: Tools): Connection {
  const { until } = tools.clock;
  // Named after the token's variable and not its value, so that the last good copies outlive a revoked token.
  const cacheFolder = `slack/${digest(options.export ?? options.tokenEnv).slice(0, 8)}`;
  const call = lazy(async () => (await import("./client.ts")).slackClient(options));
  const transport = lazy(async () => {
    if (options.export) return (await import("./export.ts")).exportTransport(options.export, until);
    return apiTransport(await call(), until);
  });
  const directory = lazy(() =>
    openDirectory(
      {
        transport,
        cacheName: `${cacheFolder}/names`,
        isExport: Boolean(options.export),
        freshChannels: options.freshChannels,
      },
      tools,
    ),
  );
  return { call, transport, directory, cacheFolder };
}
