import { useState } from "preact/hooks";
import { api, body, type Schemas } from "../../api/client";
import { useLoad } from "../../api/hooks";
import { mayWrite, useMe } from "../../app/session";
import { formatTime } from "../../ui/format";
import { ActionButton, Dialog, Field, Form } from "../../ui/forms";
import { Card } from "../../ui/Page";
import { Await, Empty } from "../../ui/states";
import { Pager, Table } from "../../ui/Table";
import { countryOf, type TabProps } from "./dataset";

const titleOf = ({ name, part, number }: Schemas["PresumableParameter"]) => `${name}, ${part} (${number})`;

export function Presumptions({ dataset, url }: TabProps) {
  const { name } = dataset;
  const isManager = mayWrite(useMe(), name, "decision");
  const [declaring, setDeclaring] = useState(false);
  const params = { path: { name }, query: { withdrawn: true, cursor: url.searchParams.get("cursor") } };
  const loaded = useLoad(
    (signal) => body(api.GET("/api/v1/datasets/{name}/presumptions", { params, signal })),
    params,
  );
  const withdraw = (id: string) =>
    api
      .DELETE("/api/v1/datasets/{name}/presumptions/{id}", { params: { path: { name, id } } })
      .then(loaded.reload);
  function standing({ id, withdrawn_at }: Schemas["Presumption"]) {
    if (withdrawn_at) return `Withdrawn on ${formatTime(withdrawn_at)}`;
    return (
      <div class="row">
        <span class="badge good">In force</span>
        {isManager && (
          <ActionButton
            look="small"
            confirm="Withdraw it? Its rows will be open again."
            act={() => withdraw(id)}
          >
            Withdraw
          </ActionButton>
        )}
      </div>
    );
  }
  function close() {
    setDeclaring(false);
    loaded.reload();
  }
  const declare = isManager && (
    <button type="button" class="button" onClick={() => setDeclaring(true)}>
      Declare parameters harmonised
    </button>
  );
  return (
    <Card title="Harmonised parameters" actions={declare}>
      <p class="muted">
        Where a check lacks a value to compare, conformity with these is presumed for a vehicle whose area of
        use includes {countryOf(dataset)} (Regulation (EU) 2019/773, point 4.2.2.5.1).
      </p>
      <Await loaded={loaded}>
        {(page) =>
          page.items.length ? (
            <>
              <Table
                label="Harmonised parameters"
                rows={page.items}
                columns={[
                  { title: "Parameters", cell: (each) => each.parameters.map(titleOf).join("; ") },
                  { title: "Reason", cell: (each) => each.reason },
                  { title: "Declared", cell: (each) => formatTime(each.declared_at) },
                  { title: "Status", cell: standing },
                ]}
              />
              <Pager page={page} />
            </>
          ) : (
            <Empty title="No parameter is declared harmonised" />
          )
        }
      </Await>
      {declaring && <Declare name={name} onClose={close} />}
    </Card>
  );
}

function Declare({ name, onClose }: { name: string; onClose: () => void }) {
  const loaded = useLoad((signal) => body(api.GET("/api/v1/presumable-parameters", { signal })), name);
  async function submit(text: (name: string) => string, data: FormData) {
    const parameters = data.getAll("parameter").map(String);
    if (!parameters.length) throw new Error("Choose at least one parameter.");
    const declaration = { parameters, reason: text("reason") };
    await api.POST("/api/v1/datasets/{name}/presumptions", { params: { path: { name } }, body: declaration });
    onClose();
  }
  return (
    <Dialog title="Declare parameters harmonised" onClose={onClose}>
      <Form submit="Declare" onSubmit={submit}>
        <fieldset class="dataset-choices">
          <legend>The same over all of {name}</legend>
          <Await loaded={loaded}>
            {({ items }) =>
              items.map((each) => (
                <label key={each.number}>
                  <input type="checkbox" name="parameter" value={each.number} /> {titleOf(each)}
                </label>
              ))
            }
          </Await>
        </fieldset>
        <Field label="Reason" hint="It is public, and each presumed row quotes it.">
          <textarea name="reason" rows={3} maxLength={2000} required />
        </Field>
      </Form>
    </Dialog>
  );
}
