import { useEffect } from "preact/hooks";
import { api, body, withQuery } from "../../api/client";
import { useLoad } from "../../api/hooks";
import { navigate } from "../../app/location";
import type { PageProps } from "../../app/pages";
import { setMe, useMe } from "../../app/session";
import { Field, Form } from "../../ui/forms";
import { Card, Page } from "../../ui/Page";

const SIGN_IN_PAGES = /^\/(sign-in|reset-password|request-access)\b/;

/** Where to go after signing in: `return_to` if it is a path on this site, and otherwise the map. */
function returnPath({ searchParams, origin }: URL): string {
  const asked = searchParams.get("return_to") ?? "/";
  if (!URL.canParse(asked, origin)) return "/";
  const to = new URL(asked, origin);
  const local = to.origin === origin && !to.pathname.startsWith("//");
  return local && !SIGN_IN_PAGES.test(to.pathname) ? to.pathname + to.search.replaceAll("\\", "%5C") : "/";
}

export default function SignIn({ url }: PageProps) {
  const me = useMe();
  const openId = useLoad((signal) => body(api.GET("/api/v1/openid", { signal })), null).data;
  useEffect(() => void (me && navigate(returnPath(url), { replace: true })), [me]);
  async function signIn(text: (name: string) => string) {
    const given = { user: text("user").trim(), password: text("password") };
    setMe(await body(api.POST("/api/v1/session", { body: given })));
  }
  return (
    <Page
      narrow
      title="Sign in"
      lead="Anyone may read the register. Submitting and subscribing need an account."
    >
      {url.searchParams.has("password_set") && (
        <p class="notice good" role="status">
          Your password is set. Sign in with it.
        </p>
      )}
      <Card>
        {openId?.enabled && (
          <a class="button" href={withQuery("/api/v1/openid/sign-in", { return_to: returnPath(url) })}>
            Sign in with {openId.name}
          </a>
        )}
        <Form submit="Sign in" onSubmit={signIn}>
          <Field label="E-mail address or user name">
            <input name="user" autocomplete="username" autocapitalize="none" required />
          </Field>
          <Field label="Password">
            <input name="password" type="password" autocomplete="current-password" required />
          </Field>
        </Form>
      </Card>
      <p class="heading">
        <a href="/reset-password">Forgot your password?</a>
        <a href="/request-access">Request access</a>
      </p>
    </Page>
  );
}
