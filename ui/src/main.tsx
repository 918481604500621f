import "./styles/index.css";
import { createRoot } from "react-dom/client";
import { Loading } from "./components/States";

const root = document.getElementById("root");
if (root) createRoot(root).render(<Loading label="Starting" />);
