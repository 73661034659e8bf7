import { userStateFolder } from "../../base/files/paths.ts";
import type { Agent, Config } from "../../config/schema.ts";
import { wiredFiles } from "../../runtimes/journal.ts";
import { createBuilder } from "../compile/build.ts";
import { startRun } from "../run.ts";
import type { Check } from "./check.ts";
import { type Delivered, deliveryChecks, type Survey, scaleChecks, sharesIn, surveyRuntimes } from "./delivery.ts";
import { agentFileChecks, guessedPrivateChecks, sharedFileChecks, writable } from "./files.ts";
import { gitChecks } from "./git.ts";
import { guardChecks } from "./guard.ts";
import { instructionChecks } from "./instructions.ts";
import { modelChecks } from "./model.ts";
import { outsideChecks, outsideSourcesOf } from "./outside.ts";
import { scheduleChecks } from "./schedule.ts";
import { slackChecks } from "./slack.ts";
import { startChecks, strayChecks } from "./start.ts";

/** Shorter than a compile's, because a person waits for the answer. */
const DEADLINE_SECONDS = 15;

/** Checks everything between the config and the model. Writes nothing. */
export async function doctor(
  config: Config,
  agents: Agent[],
  now?: number,
): Promise<{ checks: Check[]; delivery: Delivered[] }> {
  const hurried = {
    ...config,
    slack: { ...config.slack, deadlineSeconds: Math.min(config.slack.deadlineSeconds, DEADLINE_SECONDS) },
  };
  const { sources } = startRun(hurried, { now, freshChannels: true });
  const checks = [
    ...sharedFileChecks(config),
    ...gitChecks(config, agents),
    ...(await slackChecks(config, agents, sources)),
    ...(await outsideChecks(config, agents, sources)),
  ];
  checks.push(...scheduleChecks(config, now ?? Date.now()));
  const run = startRun(hurried, { now, offline: true });
  checks.push(...(await modelChecks(config)));
  const builder = createBuilder(run, config);
  const looks: { files: Check[]; survey: Survey }[] = [];
  for (const agent of agents) {
    const files = await agentFileChecks(agent, run, builder, outsideSourcesOf(agent, config));
    looks.push({ files: files.checks, survey: await surveyRuntimes(config, agent, files.payload) });
  }
  const surveys = looks.map(({ survey }) => survey);
  const isAnyWired = surveys.some(({ found }) => found.some(({ delivery }) => delivery.wired));
  const changed = wiredFiles(config.stateDir);
  for (const { files, survey } of looks) {
    checks.push(
      ...files,
      ...deliveryChecks(survey, isAnyWired, changed),
      ...(await startChecks(config, survey.agent)),
      ...scaleChecks(survey),
      ...instructionChecks(survey.agent),
      ...guardChecks(config, survey.agent),
    );
  }
  checks.push(...strayChecks(config, agents));
  if (isAnyWired) checks.push(writable("updates", userStateFolder()));
  const delivery = surveys.flatMap(sharesIn);
  checks.push(...guessedPrivateChecks(run.sources.folders.privateNotes.values()));
  return { checks: checks.map((check) => ({ ...check, message: run.clean.redact(check.message) })), delivery };
}
