/** Fetches findings and changes. These endpoints also answer in CSV and XLSX, so their JSON needs a cast. */

import { api, body, type Schemas } from "../api/client";
import type { paths } from "../api/schema";

type QueryOf<Path extends keyof paths> = NonNullable<paths[Path]["get"]>["parameters"]["query"];
type Findings = Promise<Schemas["Page_FindingSummary_"]>;
type Changes = Promise<Schemas["Changes"]>;

export const findingsOfSubmission = (id: string, query?: QueryOf<"/api/v1/submissions/{id}/findings">) =>
  body(api.GET("/api/v1/submissions/{id}/findings", { params: { path: { id }, query } })) as Findings;

export const changesOfSubmission = (id: string, query?: QueryOf<"/api/v1/submissions/{id}/changes">) =>
  body(api.GET("/api/v1/submissions/{id}/changes", { params: { path: { id }, query } })) as Changes;

export const findingsOfDataset = (name: string, query?: QueryOf<"/api/v1/datasets/{name}/findings">) =>
  body(api.GET("/api/v1/datasets/{name}/findings", { params: { path: { name }, query } })) as Findings;

export const changesOfDataset = (name: string, query?: QueryOf<"/api/v1/datasets/{name}/changes">) =>
  body(api.GET("/api/v1/datasets/{name}/changes", { params: { path: { name }, query } })) as Changes;

/** Only chooses the buttons. If it is not known, the register's answer says that the update became a proposal. */
export function requiresApproval(name: string): Promise<boolean> {
  return body(api.GET("/api/v1/datasets/{name}/policy", { params: { path: { name } } })).then(
    (policy) => !!policy.require_approval,
    () => false,
  );
}
