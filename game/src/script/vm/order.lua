-- Replaces the parts of the standard library whose results vary from run to run.
local host = ...
local error, rawget, type = error, rawget, type
local keys_of, key_after, metatable_of = host.keys, host.key_after, host.debug.getmetatable
local stock_next, stock_tostring, format = next, tostring, string.format

---@param object table
---@return function, any, any
function pairs(object)
  local metatable = metatable_of(object)
  local custom = metatable and rawget(metatable, "__pairs")
  if custom then return custom(object) end
  if type(object) ~= "table" then error("`pairs` expects a table, got " .. type(object), 2) end
  local keys, place = keys_of(object), 0
  if not keys then return stock_next, object, nil end
  return function()
    while true do
      place = place + 1
      local key = keys[place]
      if key == nil then return nil end
      local value = rawget(object, key)
      if value ~= nil then return key, value end
    end
  end, object, nil
end

-- Where each walk by `next` has got to, so that it need not search the table for every key.
local walks = host.setmetatable({}, { __mode = "k" })

---@param object table
---@param key any
---@return any, any
function next(object, key)
  if key == nil then
    walks[object or walks] = nil
    if rawget(object, 1) ~= nil then key = 1 else key = key_after(object, nil) end
    if key == nil then return nil end
    return key, rawget(object, key)
  end
  local walk = walks[object]
  if not walk or walk.key ~= key then
    local first = key_after(object, key)
    if first == nil then return nil end
    walk = { keys = keys_of(object), place = 0, count = rawlen(object) }
    if walk.keys then
      while not rawequal(walk.keys[walk.place + 1], first) do walk.place = walk.place + 1 end
    else
      walk.place = first - 1
    end
    walks[object] = walk
  end
  while true do
    walk.place = walk.place + 1
    if walk.keys then key = walk.keys[walk.place] else key = walk.place <= walk.count and walk.place or nil end
    walk.key = key
    if key == nil then return nil end
    local value = rawget(object, key)
    if value ~= nil then return key, value end
  end
end

local numbers, named = host.setmetatable({}, { __mode = "k" }), 0

---Numbers tables, functions and coroutines where stock Lua shows their addresses.
---@param value any
---@return string
function tostring(value)
  local kind, metatable = type(value), metatable_of(value)
  if kind ~= "table" and kind ~= "function" and kind ~= "thread" or metatable and rawget(metatable, "__tostring") then
    return stock_tostring(value)
  end
  if not numbers[value] then
    named = named + 1
    numbers[value] = named
  end
  return format("%s: %08d", kind, numbers[value])
end

---@return boolean
local function ascending(a, b) return a < b end

---A stable merge sort. Stock Lua picks pivots by the clock, which shuffles equal elements.
---@param list table
---@param before (fun(a: any, b: any): boolean)?
function table.sort(list, before)
  before = before or ascending
  local count, width, from, to = #list, 1, list, {}
  while width < count do
    for start = 1, count, 2 * width do
      local left, right, middle, stop = start, start + width, start + width, start + 2 * width - 1
      if stop > count then stop = count end
      for place = start, stop do
        if right <= stop and (left >= middle or before(from[right], from[left])) then
          to[place], right = from[right], right + 1
        else
          to[place], left = from[left], left + 1
        end
      end
    end
    width, from, to = 2 * width, to, from
  end
  if not rawequal(from, list) then
    for place = 1, count do list[place] = from[place] end
  end
end

local seed, random = math.randomseed, math.random

---Without an argument, takes the new seed from the generator itself and not from the clock.
---@return integer, integer
function math.randomseed(...)
  if ... == nil then return seed(random(0), random(0)) end
  return seed(...)
end
