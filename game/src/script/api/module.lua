-- Loads each file once, and makes each entity's object from its script's table.
local host = ...

---@class Module
---@field value any What the file returned.
---@field fields table<string, Declared>? Set once it is used as a script.
---@field tables string[]? The keys whose tables each object gets a copy of.
---@field metatable table? The metatable of its objects.
---@field origin Origin? What reloading compares with.

---@type table<string, Module>
local modules = {}
---@type table<string, thread>
local loading = {}
---@type table<Entity, table>
local objects = {}
---@type table<Entity, string>
local paths = {}

---Runs a file. Its declarations become their defaults, so that its own code can read them.
---@param path string
---@return Module
local function run(path)
  if loading[path] and coroutine.status(loading[path]) ~= "dead" and coroutine.status(loading[path]) ~= "suspended" then
    error(path .. " requires itself, directly or through other modules", 0)
  end
  local chunk, problem = host.compile(path)
  if not chunk then error(problem, 0) end
  loading[path] = coroutine.running()
  local _ <close> = setmetatable({}, { __close = function() loading[path] = nil end })
  local module = { value = chunk(), fields = {}, tables = {} }
  if type(module.value) == "table" then
    for key, value in next, module.value do
      local declared = type(key) == "string" and host.declared(value)
      if declared then
        module.fields[key] = declared
        rawset(module.value, key, declared.default)
      elseif type(key) == "string" and type(value) == "table" and not key:find("^__") and not getmetatable(value) then
        module.tables[#module.tables + 1] = key
      end
    end
  end
  module.origin = host.reloadable and host.origin(path, module.value, modules) or nil
  return module
end

---@param path string The exact path of a file.
---@return Module
local function module_at(path)
  modules[path] = modules[path] or run(path)
  return modules[path]
end

---@type table<string, string>
local resolved = {}

---@param name string
---@return any
function require(name)
  if type(name) ~= "string" then error("`require` expects a name such as \"scripts.util\"", 2) end
  local stem = name:gsub("%.lua$", ""):gsub("%.", "/")
  resolved[name] = resolved[name] or host.resolve(stem .. ".lua") or host.resolve(stem .. "/init.lua")
  if not resolved[name] then error(("no module `%s`: the project has no file %s.lua"):format(name, stem), 2) end
  local value = module_at(resolved[name]).value
  if value == nil then return true end
  return value
end

---@param path string A path as a `Script` component gives it.
---@return Module
local function script_at(path)
  local module = modules[path]
  if not module then
    local exact, problem = host.resolve(path)
    module = module_at(exact or error(problem, 0))
  end
  if type(module.value) ~= "table" then error("a script must end by returning its table, as in `return Coin`", 0) end
  module.metatable = module.metatable or { __index = module.value }
  return module
end
host.script_at = script_at

---@param path string
---@return function?, function?
function host.updates_of(path)
  local class = script_at(path).value
  for name, value in next, class do
    local meant = type(name) == "string" and type(value) == "function" and host.callback_like(name)
    if meant and class[meant] == nil then
      host.warn_once(("%s: the engine never calls `%s`; did you mean `%s`?"):format(path, name, meant))
    end
  end
  local update, late_update = class.update, class.late_update
  return type(update) == "function" and update or nil, type(late_update) == "function" and late_update or nil
end

---Copies plain tables; anything else is shared.
---@param value any
---@param copies table<table, table>
---@return any
local function copy(value, copies)
  if type(value) ~= "table" or getmetatable(value) then return value end
  if not copies[value] then
    copies[value] = {}
    for key, item in pairs(value) do copies[value][key] = copy(item, copies) end
  end
  return copies[value]
end

---@param module Module
---@param object table
local function give_tables(module, object)
  if not module.tables[1] then return end
  local copies = { [module.value] = module.value }
  for _, other in pairs(modules) do
    if type(other.value) == "table" then copies[other.value] = other.value end
  end
  for _, key in ipairs(module.tables) do
    if rawget(object, key) == nil then rawset(object, key, copy(module.value[key], copies)) end
  end
end

---@param path string
---@param object table
---@param name string
---@param value any
local function set_field(path, object, name, value)
  local module = script_at(path)
  if module.fields[name] and value ~= nil then
    value = host.field_value(module.fields[name], object.entity, name, value)
  elseif value ~= nil and module.value[name] == nil then
    host.warn_if_misspelt(path, name, host.keys(module.fields) or {})
  end
  if name ~= "entity" then object[name] = value end
end

---The entity's object, which is made when it is first needed.
---@param entity Entity
---@return table?
function host.instance(entity)
  local path = host.script_path(entity)
  if path and paths[entity] ~= path then
    local module = script_at(path)
    local object = setmetatable({ entity = entity }, module.metatable)
    for name, value in pairs(host.script_fields(entity)) do set_field(path, object, name, value) end
    give_tables(module, object)
    objects[entity], paths[entity] = object, path
  end
  return path and objects[entity]
end

---@param entity Entity
---@param names string[]
function host.refresh(entity, names)
  if not objects[entity] then return end
  local values = host.script_fields(entity)
  for _, name in ipairs(names) do set_field(paths[entity], objects[entity], name, values[name]) end
end

---@param entity Entity
---@param object table
function host.forget(entity, object)
  if rawequal(objects[entity], object) then objects[entity], paths[entity] = nil, nil end
end

---@param path string
function host.unload(path)
  modules[path] = nil
end

---@param object table
---@param name string
---@param arguments table?
function host.invoke(object, name, arguments)
  local method = object[name]
  if type(method) ~= "function" then return end
  if arguments then return method(object, table.unpack(arguments, 1, arguments.n)) end
  return method(object)
end

---@param path string
function host.reload(path)
  local old = modules[path]
  if not old then
    local _, problem = host.compile(path)
    return problem and error(problem, 0)
  end
  local new = run(path)
  if old.metatable and type(new.value) ~= "table" then error("a script must end by returning its table", 0) end
  host.merge(old, new)
  for _, object in pairs(objects) do
    if old.metatable and rawequal(getmetatable(object), old.metatable) then give_tables(old, object) end
  end
end

---@return string
function host.fingerprint_instances()
  local seen = {}
  return host.fingerprint(objects, seen)
end
