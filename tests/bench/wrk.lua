-- Arguments: a method, a body, then the paths to rotate through, if there are several.
-- In a path, {n} stands for a number that no other request has.
-- With UNKNOWN_TOKENS set, every request carries a token that no other has.
-- With EVERY_TENTH set, every tenth request is a POST of that body to the URL.

function init(args)
  wrk.method = args[1]
  wrk.body = args[2] ~= "" and args[2] or nil
  local prepared, serial, turn = {}, 0, 0
  for index = 3, #args do
    prepared[index - 2] = wrk.format(nil, args[index])
  end
  if #prepared == 0 then
    prepared[1] = wrk.format()
  end
  local is_numbered = prepared[1]:find("{n}", 1, true)
  local tenth = os.getenv("EVERY_TENTH")
  tenth = tenth and wrk.format("POST", nil, nil, tenth)
  local run = os.getenv("UNKNOWN_TOKENS") and os.time()
  next_request = function()
    serial = serial + 1
    if run then
      wrk.headers["Authorization"] = string.format("Bearer tgm_%032d%032d", run, serial)
      return wrk.format()
    elseif tenth and serial % 10 == 0 then
      return tenth
    end
    turn = turn % #prepared + 1
    return is_numbered and prepared[turn]:gsub("{n}", serial) or prepared[turn]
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
