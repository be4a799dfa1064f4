/** Each file of examples/ is a query whose first comment is its title. The tests run them all. */

const files = import.meta.glob<string>("./examples/*.rq", { query: "?raw", import: "default", eager: true });

export const EXAMPLES = Object.entries(files).map(([path, query]) => ({
  name: path.replace(/^.*\/\d+-|\.rq$/g, ""),
  title: query.slice("# ".length, query.indexOf("\n")),
  query,
}));
