// An integration written with axios. Prints the status and body of each call as a line of JSON.
import axios from "axios";

const tgm = axios.create({
  baseURL: process.env.TGM_URL,
  headers: {
    Authorization: `Bearer ${process.env.TGM_TOKEN}`,
    "Content-Type": "application/json",
  },
});

async function report(call) {
  const { status, data } = await call.catch((error) => error.response ?? Promise.reject(error));
  console.log(JSON.stringify({ status, body: data }));
}

const inspection = { title: "Rotor check, Süd", unitId: 100, scheduledDate: "2026-02-15" };
await report(tgm.post("/api/inspections", inspection));
await report(tgm.put("/api/inspections/1", { status: "completed" }));
await report(tgm.get("/api/inspections"));
await report(tgm.get("/api/inspections", { params: { page: 2, pageSize: 25 } }));
await report(tgm.get("/api/work-orders"));
