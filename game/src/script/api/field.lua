-- The kinds of a script's fields, and a level's values as each kind holds them.
local host = ...

---@class Declared
---@field kind string
---@field default any
---@field min number?
---@field max number?
---@field example string? A file name of the asset's kind.
local Declared = {}

local EXAMPLES = {
  model = "a.glb", texture = "a.png", level = "a.level.toml", script = "a.lua", sound = "a.ogg", font = "a.ttf",
}

---@param kind string
---@return fun(default: number, min: number?, max: number?): Declared
local function numeric(kind)
  return function(default, min, max)
    if type(default) ~= "number" or type(min or 0) ~= "number" or type(max or 0) ~= "number" then
      error("`field." .. kind .. "` expects a default, and perhaps a least and a most, as numbers", 2)
    end
    return setmetatable({ kind = kind, default = default, min = min, max = max }, Declared)
  end
end

field = { number = numeric("number"), integer = numeric("integer") }

---@return Declared
function field.color(red, green, blue)
  return setmetatable({ kind = "color", default = vec3(red, green, blue), min = 0 }, Declared)
end

---@return Declared
function field.entity()
  return setmetatable({ kind = "entity" }, Declared)
end

---@param kind string
---@param default string?
---@return Declared
function field.asset(kind, default)
  if not EXAMPLES[kind] then error("an asset is a model, texture, level, script, sound or font", 2) end
  return setmetatable({ kind = "asset", default = default or "", example = EXAMPLES[kind] }, Declared)
end

local PLAIN = { boolean = true, number = true, string = true, vec3 = true, quat = true }

---What a value in a script's table declares, if it is a field.
---@param value any
---@return Declared?
function host.declared(value)
  local metatable = getmetatable(value)
  if metatable == Declared then return value end
  local kind = type(value) == "userdata" and metatable or type(value)
  if PLAIN[kind] then return { kind = kind, default = value } end
end

---@param expression string
---@return Declared?
function host.describe_field(expression)
  local constants = { pi = math.pi, rad = math.rad, deg = math.deg, sqrt = math.sqrt }
  local known = { vec3 = vec3, quat = quat, field = field, math = constants }
  return host.declared(assert(load("return " .. expression, "=engine", "t", known))())
end

---@param value any
---@param count integer
---@return boolean
local function is_numbers(value, count)
  if type(value) ~= "table" or #value ~= count then return false end
  for index = 1, count do
    if type(value[index]) ~= "number" then return false end
  end
  return true
end

local WANTED = {
  boolean = "true or false", number = "a number", integer = "a whole number", string = "text", asset = "a path",
  vec3 = "three numbers", color = "three numbers", quat = "three angles", entity = "the id of an entity",
}

---A level's value for a field of `entity`, as the script declared it.
---@param declared Declared
---@param entity Entity
---@param name string
---@param value any
---@return any
function host.field_value(declared, entity, name, value)
  local kind, given = declared.kind, type(value)
  if (kind == "vec3" or kind == "color") and is_numbers(value, 3) then return vec3(table.unpack(value)) end
  if kind == "quat" and is_numbers(value, 3) then return quat.euler(table.unpack(value)) end
  if kind == "quat" and is_numbers(value, 4) then return quat(table.unpack(value)) end
  if kind == "entity" and given == "string" then return host.entity_by_id(entity, value) end
  if kind == "asset" and given == "string" then return value end
  if kind == "integer" and given == "number" and math.tointeger(value) then return math.tointeger(value) end
  if kind == given then return value end
  local found = given == "table" and "a list or table" or tostring(value)
  error(("the field `%s` takes %s, but the level gives %s"):format(name, WANTED[kind], found), 0)
end
