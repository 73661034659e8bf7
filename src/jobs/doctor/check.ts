export interface Check {
  name: string;
  /** A warning is worth a look, and does not fail the run. */
  status: "ok" | "warn" | "fail";
  ok: boolean;
  message: string;
  fix?: string;
}

export const pass = (name: string, message: string): Check => ({ name, status: "ok", ok: true, message });

export const warn = (name: string, message: string, fix: string): Check => ({
  name,
  status: "warn",
  ok: true,
  message,
  fix,
});

export const fail = (name: string, message: string, fix: string): Check => ({
  name,
  status: "fail",
  ok: false,
  message,
  fix,
});

export const MEND = "Mend that, then run `boot-payload doctor` again.";

/** Our messages give the cause first and the fix in the sentences after it. */
export function fromMessage(make: typeof fail, name: string, message: string): Check {
  const [, cause, fix] = /^(.*?[^.]\.) ([A-Z`].*)$/s.exec(message) ?? [];
  return make(name, cause ?? message, fix ?? MEND);
}
