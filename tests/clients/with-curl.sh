#!/usr/bin/env bash
# An integration written with curl. Prints the status and body of each call as a line of JSON.
set -euo pipefail

call() {
  curl --silent --show-error --request "$1" "$TGM_URL$2" "${@:3}" \
    --header "Authorization: Bearer $TGM_TOKEN" \
    --header "Content-Type: application/json" \
    --write-out ' %{http_code}' |
    jq --slurp --compact-output '{status: .[1], body: .[0]}'
}

call POST /api/inspections --data '{
  "title": "Rotor check, Süd",
  "unitId": 100,
  "scheduledDate": "2026-02-15"
}'
call PUT /api/inspections/1 --data '{"status": "completed"}'
call GET /api/inspections
call GET '/api/inspections?page=2&pageSize=25'
call GET /api/work-orders
