/** `boot-payload compile` and nothing else. The scheduler starts it all day, and a smaller program starts sooner. */
import { compileCommands } from "./commands/compile.ts";
import { main } from "./program.ts";

void main("boot-payload", compileCommands);
