-- Made-up input and comparisons for a game's own tests.
local host = ...
local fail = host.fail

---@param fake function
local function act(fake, ...)
  if not host.testing then fail("only a test can make up input") end
  fake(...)
  wait()
end

test = {}

---@param button string
function test.press(button) act(host.fake_button, button, true) end

---@param button string
function test.release(button) act(host.fake_button, button, false) end

---@param axis string
---@param value number
function test.axis(axis, value) act(host.fake_axis, axis, value) end

---@param x number
---@param y number
function test.point(x, y) act(host.fake_pointer, x, y) end

---@param found any
---@param expected any
---@param place string
local function compare(found, expected, place)
  if found == expected then return end
  if type(found) ~= "table" or type(expected) ~= "table" then
    fail(("%sexpected %s, found %s"):format(place == "" and "" or place .. ": ", tostring(expected), tostring(found)))
  end
  local keys = {}
  for key in pairs(expected) do keys[key] = true end
  for key in pairs(found) do keys[key] = true end
  for key in pairs(keys) do compare(found[key], expected[key], ("%s[%s]"):format(place, tostring(key))) end
end

---@param found any
---@param expected any
function test.equal(found, expected) compare(found, expected, "") end

---@param found number|vec3
---@param expected number|vec3
---@param tolerance number?
function test.near(found, expected, tolerance)
  local distance = type(found) == "number" and math.abs(found - expected) or found:distance(expected)
  if distance <= (tolerance or 0.001) then return end
  fail(("expected %s, found %s"):format(tostring(expected), tostring(found)))
end

---@param path string
---@return string[]
function host.tests_in(path)
  local names = {}
  for name, value in pairs(host.script_at(path).value) do
    if type(name) == "string" and type(value) == "function" then names[#names + 1] = name end
  end
  return names
end

---@param path string
---@param name string
function host.run_test(path, name)
  host.script_at(path).value[name]()
  host.pass()
end
