import { useErrorBoundary, useLayoutEffect, useRef } from "preact/hooks";
import { useLoad } from "../api/hooks";
import { Page } from "../ui/Page";
import { Empty, Failure, Spinner } from "../ui/states";
import { Header } from "./Header";
import { links } from "./links";
import { useUrl } from "./location";
import { matchPage, mayOpen, type PageDefinition, type PageProps } from "./pages";
import { useMe } from "./session";

export function App() {
  const url = useUrl();
  const found = matchPage(url.pathname);
  const main = useRef<HTMLElement>(null);
  const shown = useRef(url.pathname);
  // Keyboards and screen readers go on from the new page, as they would after a reload.
  useLayoutEffect(() => {
    if (shown.current !== url.pathname) main.current?.focus({ preventScroll: true });
    shown.current = url.pathname;
  }, [url.pathname]);
  return (
    <>
      <a class="skip-link" href="#main">
        Skip to the content
      </a>
      <Header />
      <main ref={main} id="main" tabIndex={-1}>
        {found ? <LazyPage key={url.pathname} page={found.page} path={found.path} url={url} /> : <NotFound />}
      </main>
    </>
  );
}

function LazyPage({ page, ...props }: PageProps & { page: PageDefinition }) {
  const me = useMe();
  const { data, error } = useLoad(page.load, page.path);
  const [crash] = useErrorBoundary();
  if (error || crash) return <Failure error={error ?? crash} retry={() => location.reload()} />;
  if (!data || (page.roles && me === undefined)) return <Spinner />;
  if (mayOpen(page, me)) return <data.default {...props} />;
  return (
    <Page title={me ? "Not for your role" : "Sign in first"}>
      <Empty title={me ? "Your account may not open this page." : "This page is private."}>
        {me ? (
          "An administrator can give you another role."
        ) : (
          <a class="button primary" href={links.signIn()}>
            Sign in
          </a>
        )}
      </Empty>
    </Page>
  );
}

function NotFound() {
  return (
    <Page title="Page not found">
      <Empty title="There is nothing at this address.">
        <a href="/">Go to the map</a>
      </Empty>
    </Page>
  );
}
