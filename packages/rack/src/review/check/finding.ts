import type { Finding as FindingOf } from "../../inspect/finding.js";

/** Its code is one of those in the table of rules, or that of a warning from loading. */
export type Finding = FindingOf<string> & {
  /** The one slip that would explain this finding and others, which then make one paragraph. */
  readonly cause?: Pick<FindingOf<string>, "code" | "where" | "message">;
};

export function causedBy(found: Finding, { code, where, message }: Finding): Finding {
  return { ...found, cause: { code, where, message } };
}

/** Gives findings a cause in common, if there are several. */
export function sharing(findings: readonly Finding[], cause: Finding): Finding[] {
  return findings.map((one) => (findings.length > 1 ? causedBy(one, cause) : one));
}
