import { links } from "./links";
import { useUrl } from "./location";
import logo from "./logo.svg";
import { mayOpen, pages } from "./pages";
import { useMe } from "./session";

export function Header() {
  const me = useMe();
  const { pathname } = useUrl();
  const items = pages
    .flatMap((page) => (page.menu && mayOpen(page, me) ? [{ ...page.menu, path: page.path }] : []))
    .sort((first, second) => first.order - second.order);
  return (
    <header class="top">
      <a class="brand" href="/">
        <img src={logo} alt="" width={26} height={26} />
        <span>RINF register</span>
      </a>
      <nav aria-label="Main">
        {items.map(({ path, label }) => (
          <a key={path} href={path} aria-current={`${pathname}/`.startsWith(`${path}/`) ? "page" : undefined}>
            {label}
          </a>
        ))}
      </nav>
      {me && <a href="/account">{me.name ?? "Account"}</a>}
      {me === null && <a href={links.signIn()}>Sign in</a>}
    </header>
  );
}
