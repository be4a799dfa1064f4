import { FileCheck, Upload } from "lucide-preact";
import { useState } from "preact/hooks";
import { fileSize } from "../../ui/fileSize";

interface Props {
  file?: File;
  /** How much of it has been uploaded, while that goes on. */
  share?: number;
  onChoose: (file: File) => void;
}

export function DropZone({ file, share, onChoose }: Props) {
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
      <input type="file" class="hidden-label" onChange={(event) => choose(event.currentTarget.files)} />
      <Icon size={30} aria-hidden />
      <strong>{file?.name ?? "Drop a file here"}</strong>
      {share === undefined ? (
        <span class="muted">
          {file ? `${fileSize(file.size)} · choose another file` : "or click to choose one"}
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
