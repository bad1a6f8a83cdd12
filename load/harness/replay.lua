-- Plays a file of raw HTTP requests, each ended by a zero byte, in order.
local requests, sent = {}, 0

function init(args)
  local file = assert(io.open(args[1], "rb"))
  local text, from = file:read("*a"), 1
  file:close()
  while from <= #text do
    local stop = text:find("\0", from, true)
    requests[#requests + 1] = text:sub(from, stop - 1)
    from = stop + 1
  end
end

function request()
  local lap, text = math.floor(sent / #requests), requests[sent % #requests + 1]
  sent = sent + 1
  if lap == 0 then return text end
  -- A key that came again would be answered from memory, and nothing written.
  return (text:gsub("\nidempotency%-key: ", "%0" .. lap .. "-", 1))
end

function done(summary)
  local errors = summary.errors
  local failed = errors.connect + errors.read + errors.write + errors.status + errors.timeout
  print(string.format('{"answered":%d,"microseconds":%d,"failed":%d}', summary.requests, summary.duration, failed))
end
