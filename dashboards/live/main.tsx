import { render } from "preact";
import "uplot/dist/uPlot.min.css";
import { App } from "./components/app.tsx";
import { Link } from "./model/link.ts";
import "./styles/page.css";

render(<App link={new Link()} />, document.body);
