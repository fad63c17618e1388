-- Takes from the standard library whatever reaches outside the game or escapes the budget.
local host = ...
local error, rawget, rawset, type = error, rawget, rawset, type
local is_overrun, charge = host.is_overrun, host.charge

host.debug, host.setmetatable = debug, setmetatable
debug, dofile, loadfile, warn, string.dump = nil, nil, nil, nil, nil
getmetatable("").__metatable = "string"

local load_any, globals = load, _G

---Compiles text, never bytecode.
---@param chunk string|function
---@param name string?
---@return function?, string?
function load(chunk, name, _, ...)
  if select("#", ...) > 0 then return load_any(chunk, name, "t", ...) end
  return load_any(chunk, name, "t", globals)
end

local set_any_metatable = setmetatable

---Finalisers run outside the budget, and both they and weak tables show when the collector ran.
---@param object table
---@param metatable table?
---@return table
function setmetatable(object, metatable)
  if type(metatable) == "table" then
    if rawget(metatable, "__gc") ~= nil then error("`__gc` is not available; use `on_destroy` or `<close>`", 2) end
    if rawget(metatable, "__mode") ~= nil then rawset(metatable, "__mode", nil) end
  end
  return set_any_metatable(object, metatable)
end

local collector = collectgarbage

---The engine runs the collector; a script may only ask how much memory is used.
---@param option string?
---@return number
function collectgarbage(option)
  return option == "count" and collector("count") or 0
end

local call_with_handler = xpcall

---Lua runs the handler of the budget's error without hooks, so a script's handler must not get it.
---@param body function
---@param handler function
---@return boolean, any ...
function xpcall(body, handler, ...)
  return call_with_handler(body, function(problem)
    if is_overrun() then return problem end
    return handler(problem)
  end, ...)
end

---@param ok boolean
---@return any ...
local function rethrow(ok, ...)
  if ok then return ... end
  error((...), 0)
end

local pcall, running = pcall, coroutine.running
local own_threads = set_any_metatable({}, { __mode = "k" })
-- A coroutine that the budget's error killed keeps its hooks off, so it must close its variables before it dies.
for _, name in ipairs { "create", "wrap" } do
  local make = coroutine[name]
  coroutine[name] = function(body)
    if type(body) ~= "function" then error("`coroutine." .. name .. "` expects a function", 2) end
    charge(1000)
    local made = make(function(...)
      own_threads[running()] = true
      return rethrow(pcall(body, ...))
    end)
    if name == "create" then own_threads[made] = true end
    return made
  end
end

-- `coroutine.running` also gives the threads on which the engine runs callbacks and tasks, and those are its own.
for _, name in ipairs { "resume", "close" } do
  local act = coroutine[name]
  coroutine[name] = function(thread, ...)
    if not own_threads[thread] then error("`coroutine." .. name .. "` expects a coroutine of your own", 2) end
    return act(thread, ...)
  end
end

local rep, move, concat = string.rep, table.move, table.concat

---Repeating nothing would loop where no hook runs.
---@param text string
---@param count integer
---@param separator string?
---@return string
function string.rep(text, count, separator)
  if text == "" and (separator or "") == "" then return "" end
  local repeated = rep(text, count, separator)
  charge(count / 8)
  return repeated
end

---@param source table
---@param first integer
---@param last integer
---@return table
function table.move(source, first, last, ...)
  charge(last + 0.0 - first)
  return move(source, first, last, ...)
end

---@param list table
---@param separator string?
---@param first integer?
---@param last integer?
---@return string
function table.concat(list, separator, first, last)
  if type(list) == "table" then
    last = last or #list
    charge(last + 0.0 - (first or 1))
  end
  return (concat(list, separator, first, last))
end
