/** The evidence of an assessment: one file, attached once. */

import { api, rawFileBody } from "../../../../api/client";
import { Field } from "../../../../ui/forms";

const MAX_MIB = 20;

export function EvidenceField({ hint }: { hint?: string }) {
  return (
    <Field label="Evidence" hint={hint ?? `One file of up to ${MAX_MIB} MiB, such as a report or a letter.`}>
      <input type="file" name="evidence" />
    </Field>
  );
}

/** The chosen file, if any. Call it before anything is recorded, so that a bad file leaves nothing behind. */
export function evidenceOf(data: FormData): File | undefined {
  const file = data.get("evidence");
  if (!(file instanceof File) || !file.name) return undefined;
  if (!file.size) throw new Error(`${file.name} is empty. Choose another file.`);
  if (file.size > MAX_MIB * 2 ** 20) throw new Error(`${file.name} is larger than ${MAX_MIB} MiB.`);
  return file;
}

export async function attachEvidence(id: string, file?: File): Promise<void> {
  if (!file) return;
  const params = { path: { id }, query: { name: file.name.slice(-200) } };
  await api.PUT("/api/v1/assessments/{id}/evidence", { params, ...rawFileBody(file) });
}

/** Takes the place of the other fields after a failed upload, since an edit of them would no longer be saved. */
export function RecordedNotice() {
  return (
    <p class="notice warn">The assessment is recorded as you first sent it. Only its evidence is missing.</p>
  );
}
