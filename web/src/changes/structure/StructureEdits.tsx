/** The buttons that split, join, rename and renew, for those who may change the dataset. */

import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { timeQueryOf, useUrl } from "../../app/location";
import { mayWrite, useMe } from "../../app/session";
import { Dialog } from "../../ui/forms";
import type { Target } from "../EditValue";
import { PreviewedUpdate } from "../PreviewedUpdate";
import { JoinForm, type Previews, RenameForm, RenewForm, SplitForm } from "./forms";

/** Each form by its title. */
function editsOf({ point, section }: Target): Record<string, (props: Previews) => ComponentChildren> {
  if (point)
    return {
      "Change the point’s ID": (props) => <RenameForm target={{ point }} {...props} />,
      "Join its two sections": (props) => <JoinForm point={point} {...props} />,
    };
  if (!section) return { "Renew the validity": (props) => <RenewForm {...props} /> };
  const { line } = section;
  return {
    "Split this section": (props) => <SplitForm section={section} {...props} />,
    [`Rename line ${line}`]: (props) => <RenameForm target={{ line }} {...props} />,
    [`Renew line ${line}`]: (props) => <RenewForm line={line} {...props} />,
  };
}

/** Without a target, the edits are those of the whole dataset. */
export function StructureEdits(props: { dataset: string; target?: Target; onPublished: () => void }) {
  const { dataset, target = {}, onPublished } = props;
  const [open, setOpen] = useState<string>();
  const isPast = !!timeQueryOf(useUrl()).known_at;
  if (!mayWrite(useMe(), dataset) || isPast) return null;
  const edits = editsOf(target);
  const close = () => setOpen(undefined);
  return (
    <div class="row">
      {Object.keys(edits).map((title) => (
        <button key={title} type="button" class="button small" onClick={() => setOpen(title)}>
          {title}
        </button>
      ))}
      {open && (
        <Dialog title={open} onClose={close}>
          <PreviewedUpdate dataset={dataset} onClose={close} onPublished={onPublished}>
            {(preview) => edits[open]?.({ preview })}
          </PreviewedUpdate>
        </Dialog>
      )}
    </div>
  );
}
