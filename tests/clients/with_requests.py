"""An integration written with requests. Prints the status and body of each call as a line of JSON."""

import json
import os

import requests

HEADERS = {
    "Authorization": f"Bearer {os.environ['TGM_TOKEN']}",
    "Content-Type": "application/json",
}


def call(method, path, **options):
    reply = requests.request(method, os.environ["TGM_URL"] + path, headers=HEADERS, **options)
    print(json.dumps({"status": reply.status_code, "body": reply.json()}))


inspection = {"title": "Rotor check, Süd", "unitId": 100, "scheduledDate": "2026-02-15"}
call("POST", "/api/inspections", json=inspection)
call("PUT", "/api/inspections/1", json={"status": "completed"})
call("GET", "/api/inspections")
call("GET", "/api/inspections", params={"page": 2, "pageSize": 25})
call("GET", "/api/work-orders")
