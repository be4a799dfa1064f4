import { useState } from "preact/hooks";
import { api } from "../../../api/client";
import { ActionButton, Dialog, Field, Form } from "../../../ui/forms";
import { Card } from "../../../ui/Page";
import { Await, Empty } from "../../../ui/states";
import { type Column, Table } from "../../../ui/Table";
import { CountryField, readCountry } from "../../account/fields";
import { type Organisation, useDirectory, useSearchFilter } from "./directory";

export function Organisations() {
  const directory = useDirectory();
  const { box, matches } = useSearchFilter("Find a name or dataset");
  const [opened, setOpened] = useState<{ id?: string }>();
  const chosen = directory.data?.organisations.find(({ id }) => id === opened?.id);
  const close = () => setOpened(undefined);
  const members = (id: string) =>
    directory.data?.users.filter((user) => user.organisation === id && !user.erased_at);
  const columns: Column<Organisation>[] = [
    { title: "Name", cell: ({ name }) => name },
    { title: "Country", cell: ({ country }) => country ?? "–" },
    { title: "Granted datasets", cell: ({ datasets }) => datasets.join(", ") || "–" },
    { title: "Users", numeric: true, cell: ({ id }) => members(id)?.length },
    {
      title: "Actions",
      numeric: true,
      cell: ({ id, name }) => (
        <button
          type="button"
          class="button small"
          aria-label={`Manage ${name}`}
          onClick={() => setOpened({ id })}
        >
          Manage
        </button>
      ),
    },
  ];
  async function save(text: (name: string) => string) {
    const body = { name: text("name"), country: readCountry(text) };
    if (chosen) await api.PATCH("/api/v1/organisations/{id}", { params: { path: { id: chosen.id } }, body });
    else await api.POST("/api/v1/organisations", { body });
    directory.reload();
    close();
  }
  return (
    <Card
      title="Organisations"
      actions={
        <>
          {box}
          <button type="button" class="button primary" onClick={() => setOpened({})}>
            New organisation
          </button>
        </>
      }
    >
      <Await loaded={directory}>
        {({ organisations }) => {
          const found = organisations.filter(({ name, datasets }) => matches(name, ...datasets));
          return found.length ? (
            <Table label="Organisations" columns={columns} rows={found} />
          ) : (
            <Empty title="No organisation matches." />
          );
        }}
      </Await>
      {opened && (
        <Dialog title={chosen?.name ?? "New organisation"} onClose={close}>
          <Form submit={chosen ? "Save" : "Create the organisation"} onSubmit={save}>
            <Field label="Name">
              <input name="name" defaultValue={chosen?.name ?? ""} required />
            </Field>
            <CountryField initial={chosen?.country} />
          </Form>
          {chosen && <Grants organisation={chosen} onChanged={directory.reload} />}
        </Dialog>
      )}
    </Card>
  );
}

function Grants({
  organisation: { id, datasets },
  onChanged,
}: {
  organisation: Organisation;
  onChanged: () => void;
}) {
  const grant = (name: string) =>
    api.POST("/api/v1/datasets/{name}/grants", { params: { path: { name } }, body: { organisation: id } });
  const revoke = (name: string) =>
    api.DELETE("/api/v1/datasets/{name}/grants/{organisation}", {
      params: { path: { name, organisation: id } },
    });
  return (
    <>
      <h3>Datasets that its infrastructure managers may write</h3>
      {datasets.map((name) => (
        <div key={name} class="heading">
          <strong>{name}</strong>
          <ActionButton look="small danger" act={() => revoke(name).then(onChanged)}>
            Revoke<span class="hidden-label"> {name}</span>
          </ActionButton>
        </div>
      ))}
      <Form key={datasets.length} submit="Grant" onSubmit={(text) => grant(text("dataset")).then(onChanged)}>
        <Field label="Dataset" hint="Letters, digits, dots and hyphens. It need not exist yet.">
          <input name="dataset" pattern="[A-Za-z0-9][A-Za-z0-9_.\-]{0,63}" required />
        </Field>
      </Form>
    </>
  );
}
