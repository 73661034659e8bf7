/** All of stdin, or what has come after `patienceMs` when the writer leaves its end open. */
export function readStdin(patienceMs?: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  return new Promise((resolve) => {
    const finish = (): void => resolve(Buffer.concat(chunks));
    if (patienceMs !== undefined) setTimeout(finish, patienceMs).unref();
    process.stdin.on("data", (chunk: Buffer) => chunks.push(chunk));
    process.stdin.on("end", finish).on("error", finish);
  });
}
