import "@fontsource-variable/inter/wght.css";
import "./styles/base.css";
import "./styles/components.css";
import "./styles/header.css";
import { render } from "preact";
import { App } from "./app/App";
import { restoreSession } from "./app/session";

restoreSession();
render(<App />, document.getElementById("app") as HTMLElement);
