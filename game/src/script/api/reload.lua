-- Moves a file's new code into the tables and variables that the running game holds.
--
-- It is a three-way merge: a value stays as the game left it if the old and the new text gave it the same start.
local host = ...
local debug = host.debug
local DEEPEST = 12

---@param value any
---@param seen table<table, true>
---@param parts string[]
---@param depth integer
local function describe(value, seen, parts, depth)
  local kind = type(value)
  if kind == "table" then
    parts[#parts + 1] = "{"
    if seen[value] or depth > DEEPEST then return end
    seen[value] = true
    local keys = host.keys(value)
    for place = 1, rawlen(keys or value) do
      local key = place
      if keys then key = keys[place] end
      describe(key, seen, parts, depth + 1)
      describe(rawget(value, key), seen, parts, depth + 1)
    end
    parts[#parts + 1] = "}"
  elseif kind == "number" or kind == "string" then
    parts[#parts + 1] = ("%q"):format(value)
  elseif kind == "function" or kind == "thread" then
    parts[#parts + 1], parts.has_code = kind, true
  else
    parts[#parts + 1] = getmetatable(value) == "Entity" and "entity" or tostring(value)
  end
end

---A text that is the same for equal data, and whether there was code among it.
---@param value any
---@param seen table<table, true> Tables not to look into.
---@return string, boolean?
function host.fingerprint(value, seen)
  local parts = {}
  describe(value, seen, parts, 1)
  return table.concat(parts, " "), parts.has_code
end

---@class Local
---@field start string|false The fingerprint of its first value; false for code, which is always replaced.
---@field users { [1]: function, [2]: integer }[] The functions that have it as an upvalue, and where.

---@class Origin
---@field keys table<any, string|false> Like `Local.start`, for each key of the returned table.
---@field locals table<string, Local>

---What a file that has just run starts with.
---@param path string
---@param value any
---@param modules table<string, Module>
---@return Origin
function host.origin(path, value, modules)
  local origin, visited, opaque = { keys = {}, locals = {} }, {}, { [_G] = true }
  for _, module in pairs(modules) do
    if type(module.value) == "table" then opaque[module.value] = module end
  end
  if type(value) == "table" then opaque[value] = true end

  local function start_of(item)
    if opaque[item] then return false end
    local text, has_code = host.fingerprint(item, setmetatable({}, { __index = opaque }))
    return not has_code and text
  end

  local function visit(item, depth)
    if item == nil or item ~= item or visited[item] or depth > DEEPEST then return end
    if type(item) == "table" and (depth == 1 or not opaque[item]) then
      visited[item] = true
      for _, inner in next, item do visit(inner, depth + 1) end
    elseif type(item) == "function" and debug.getinfo(item, "S").source == "@" .. path then
      visited[item] = true
      for index = 1, debug.getinfo(item, "u").nups do
        local name, held = debug.getupvalue(item, index)
        local found, id = origin.locals[name], debug.upvalueid(item, index)
        if not found then
          origin.locals[name] = { start = start_of(held), users = { { item, index } } }
        elseif debug.upvalueid(table.unpack(found.users[1])) == id then
          table.insert(found.users, { item, index })
        end
        visit(held, depth + 1)
      end
    end
  end

  visit(value, 1)
  if type(value) == "table" then
    for key, item in next, value do origin.keys[key] = start_of(item) end
  end
  return origin
end

---@param old Module
---@param new Module
local function merge_locals(old, new)
  for name, fresh in pairs(new.origin.locals) do
    local kept, first = old.origin.locals[name], fresh.users[1]
    local _, value = debug.getupvalue(first[1], first[2])
    if type(value) == "table" and rawequal(value, new.value) and type(old.value) == "table" then
      value = old.value
      debug.setupvalue(first[1], first[2], value)
    end
    if kept then
      local holder = kept.users[1]
      if not fresh.start or fresh.start ~= kept.start then debug.setupvalue(holder[1], holder[2], value) end
      for _, user in ipairs(fresh.users) do debug.upvaluejoin(user[1], user[2], holder[1], holder[2]) end
    end
  end
end

---Makes `old` stand for the code of `new`. Its table stays the same one, since other files hold it.
---@param old Module
---@param new Module
function host.merge(old, new)
  merge_locals(old, new)
  if type(old.value) == "table" and type(new.value) == "table" then
    for key in pairs(old.origin.keys) do
      if new.origin.keys[key] == nil then rawset(old.value, key, nil) end
    end
    for key, start in pairs(new.origin.keys) do
      local value = rawget(new.value, key)
      if rawequal(value, new.value) then value = old.value end
      if not start or start ~= old.origin.keys[key] then rawset(old.value, key, value) end
    end
    pcall(setmetatable, old.value, debug.getmetatable(new.value))
  else
    old.value = new.value
  end
  old.origin, old.fields, old.tables = new.origin, new.fields, new.tables
end
