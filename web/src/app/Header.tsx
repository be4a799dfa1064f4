import { CircleUser, Menu, X } from "lucide-preact";
import { useEffect, useState } from "preact/hooks";
import { links } from "./links";
import { useUrl } from "./location";
import logo from "./logo.svg";
import { mayOpen, pages } from "./pages";
import { useMe } from "./session";
import { useStore } from "./store";
import { refreshUnread, unreadCount } from "./unread";

export function Header() {
  const me = useMe();
  const url = useUrl();
  const [open, setOpen] = useState(false);
  useEffect(() => setOpen(false), [url]);
  useEffect(() => void (me ? refreshUnread() : unreadCount.set(0)), [me, url.pathname]);
  const items = pages
    .flatMap((page) => (page.menu && mayOpen(page, me) ? [{ ...page.menu, path: page.path }] : []))
    .sort((first, second) => first.order - second.order);
  const current = (path: string) => (`${url.pathname}/`.startsWith(`${path}/`) ? "page" : undefined);
  return (
    <header class="top">
      <a class="brand" href="/">
        <img src={logo} alt="" width={26} height={26} />
        <span>RINF register</span>
      </a>
      <button type="button" aria-label="Menu" aria-expanded={open} onClick={() => setOpen(!open)}>
        {open ? <X size={22} aria-hidden /> : <Menu size={22} aria-hidden />}
      </button>
      <nav aria-label="Main" onKeyDown={({ key }) => key === "Escape" && setOpen(false)}>
        {items.map(({ path, label }) => (
          <a key={path} href={path} aria-current={current(path)}>
            {label}
            {path === "/inbox" && <UnreadBadge />}
          </a>
        ))}
        {me !== undefined && (
          <a
            class="visitor"
            href={me ? "/account" : links.signIn()}
            title={me?.organisation_name}
            aria-current={current(me ? "/account" : "/sign-in")}
          >
            <CircleUser size={17} aria-hidden />
            <span>{me ? (me.name ?? "Account") : "Sign in"}</span>
          </a>
        )}
      </nav>
    </header>
  );
}

function UnreadBadge() {
  const count = useStore(unreadCount);
  if (!count) return null;
  return (
    <span class="unread-count">
      {count > 99 ? "99+" : count}
      <span class="hidden-label"> unread</span>
    </span>
  );
}
