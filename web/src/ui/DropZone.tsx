import { FileCheck, Upload } from "lucide-preact";
import { useState } from "preact/hooks";
import { useAction } from "../api/hooks";
import { formatBytes } from "./format";
import { Failure, Spinner } from "./states";

interface Props {
  label?: string;
  file?: File;
  /** How much of it has been uploaded, while that goes on. */
  share?: number;
  onChoose: (file: File) => void;
}

export function DropZone({ label = "Drop a file here", file, share, onChoose }: Props) {
  const [over, setOver] = useState(false);
  const choose = (files?: FileList | null) => files?.[0] && onChoose(files[0]);
  const Icon = file ? FileCheck : Upload;
  return (
    <label
      class={over ? "drop-zone over" : "drop-zone"}
      onDragOver={(event) => {
        event.preventDefault();
        setOver(true);
      }}
      onDragLeave={() => setOver(false)}
      onDrop={(event) => {
        event.preventDefault();
        setOver(false);
        choose(event.dataTransfer?.files);
      }}
    >
      <input
        type="file"
        class="hidden-label"
        onChange={({ currentTarget: input }) => {
          choose(input.files);
          // Otherwise the same file, once corrected, could not be chosen again.
          input.value = "";
        }}
      />
      <Icon size={30} aria-hidden />
      <strong>{file?.name ?? label}</strong>
      {share === undefined ? (
        <span class="muted">
          {file ? `${formatBytes(file.size)} · choose another file` : "or click to choose one"}
        </span>
      ) : (
        <>
          <progress aria-label="Upload" value={share} />
          <span class="muted">
            {share < 1 ? `Uploading, ${Math.round(share * 100)} %` : "Uploaded. Storing it…"}
          </span>
        </>
      )}
    </label>
  );
}

/** A zone that acts on the file at once, and shows how that goes. */
export function ActionDropZone({ label, act }: { label: string; act: (file: File) => Promise<unknown> }) {
  const { run, busy, error } = useAction(act);
  return (
    <>
      <DropZone label={label} onChoose={run} />
      {busy && <Spinner label="Reading" />}
      <Failure error={error} />
    </>
  );
}
