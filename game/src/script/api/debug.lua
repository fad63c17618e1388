-- Printing and spans, which call back into scripts and so cannot be written in Rust.
local host = ...
local tostring = tostring

debug.traceback = host.debug.traceback

function print(...)
  local parts = table.pack(...)
  for index = 1, parts.n do parts[index] = tostring(parts[index]) end
  host.print(table.concat(parts, "\t"))
end

local leave = setmetatable({}, { __close = host.leave_span })
profile = {}

---@param name string
---@param body function
---@return any ...
function profile.scope(name, body, ...)
  host.enter_span(name)
  local _ <close> = leave
  return body(...)
end
