-- Arguments: a method, a body, then the paths to rotate through, if there are several.
-- With UNKNOWN_TOKENS set, every request carries a token that no other has.

function init(args)
  wrk.method = args[1]
  wrk.body = args[2] ~= "" and args[2] or nil
  local prepared, serial = {}, 0
  for index = 3, #args do
    prepared[index - 2] = wrk.format(nil, args[index])
  end
  if #prepared == 0 then
    prepared[1] = wrk.format()
  end
  local run = os.getenv("UNKNOWN_TOKENS") and os.time()
  next_request = function()
    serial = serial + 1
    if run then
      wrk.headers["Authorization"] = string.format("Bearer tgm_%032d%032d", run, serial)
      return wrk.format()
    end
    return prepared[serial % #prepared + 1]
  end
end

-- wrk calls this for each request if it exists, which a single fixed request can do without.
if os.getenv("VARIED") then
  request = function()
    return next_request()
  end
end

function done(summary)
  local errors = summary.errors
  io.write(string.format(
    '{"requests":%d,"microseconds":%d,"refused":%d,"broken":%d}\n',
    summary.requests, summary.duration, errors.status,
    errors.connect + errors.read + errors.write
  ))
end
