/** For `boot-payload compile`. The scheduler starts it all day, and a smaller program starts sooner. */
import { readVersion } from "../base/files/install.ts";
import { compileCommands } from "./commands/compile.ts";
import { main } from "./program.ts";

void main("boot-payload", (program) => compileCommands(program.version(readVersion())));
