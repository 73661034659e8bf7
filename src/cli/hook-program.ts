#!/usr/bin/env node
/** `boot-payload hook` and nothing else. Runtimes start it before every prompt, and a small program starts sooner. */
import { hookCommand } from "./commands/hook.ts";
import { main } from "./program.ts";

void main("boot-payload", hookCommand);
