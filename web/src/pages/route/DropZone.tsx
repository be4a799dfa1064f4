import { Upload } from "lucide-preact";
import { useAction } from "../../api/loading";
import { Failure, Spinner } from "../../ui/states";
import "./route.css";

/** The options that send a file's bytes as a request's body. */
export const asItIs = (file: File) => ({
  body: "",
  bodySerializer: () => file,
  headers: { "Content-Type": "application/octet-stream" },
});

/** The file input covers the zone, so the browser itself takes a drop, a click or a key. */
export function DropZone({ label, onFile }: { label: string; onFile: (file: File) => Promise<unknown> }) {
  const { run, busy, error } = useAction(onFile);
  return (
    <>
      <label class="route-drop">
        <Upload size={22} aria-hidden />
        <strong>{label}</strong>
        <span class="muted">or choose one</span>
        <input
          type="file"
          onChange={async ({ currentTarget: input }) => {
            if (input.files?.[0]) await run(input.files[0]);
            input.value = "";
          }}
        />
      </label>
      {busy && <Spinner label="Reading" />}
      <Failure error={error} />
    </>
  );
}
