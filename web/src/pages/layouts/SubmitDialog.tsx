import { links } from "../../app/links";
import { navigate } from "../../app/location";
import { send, waitForDecision } from "../../changes/submitting";
import { Dialog, Field, Form } from "../../ui/forms";

export function SubmitDialog({
  file,
  dataset,
  onClose,
}: {
  file: File;
  dataset?: string;
  onClose: () => void;
}) {
  async function submit(text: (name: string) => string) {
    const [dataset, layout] = [text("dataset").trim(), text("layout").trim()];
    const { id, status } = await waitForDecision(
      await send({ dataset, kind: "layout", layout, content: file }),
    );
    navigate(status === "published" ? links.layout(dataset, layout) : links.submission(id));
  }
  const suggested = file.name
    .replace(/\.json$/i, "")
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .replace(/[^\w.-]+/g, "-")
    .replace(/^[_.-]+/, "");
  return (
    <Dialog title="Submit the layout" onClose={onClose}>
      <Form submit="Publish" onSubmit={submit}>
        <Field label="Dataset">
          <input name="dataset" required autocomplete="off" defaultValue={dataset} />
        </Field>
        <Field
          label="Name of the layout"
          hint="Letters, digits, dots and dashes. A name that exists gets a new version."
        >
          <input
            name="layout"
            required
            autocomplete="off"
            pattern="[A-Za-z0-9][\w.\-]{0,63}"
            defaultValue={suggested.slice(0, 64)}
          />
        </Field>
      </Form>
    </Dialog>
  );
}
