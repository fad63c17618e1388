-- Calls the library with seeded arguments, and returns a line for each call with all that it gave.
local seed, lines = 1, {}

local function pick(choices)
  seed = (seed * 1103515245 + 12345) % (1 << 31)
  return choices[(seed >> 12) % #choices + 1]
end

local function word(pieces, lengths)
  local text = ""
  for _ = 1, pick(lengths) do text = text .. pick(pieces) end
  return text
end

local function note(name, ok, ...)
  local parts = { name, "->", tostring(ok) }
  for index = 1, select("#", ...) do parts[#parts + 1] = tostring((select(index, ...))) end
  -- An error's place, and how it names the function, may differ.
  if not ok then parts[4] = (...):gsub("^.-:%d+: ", ""):gsub(" to '.-'", ""):gsub(", got %a+", "") end
  lines[#lines + 1] = table.concat(parts, " ")
end

local LETTERS = { "a", "a", "a", "b", "b", "A", "1", " ", "(", ")", "]", "-", "^", "%", "\0", "\v", "_" }
local ITEMS = {
  "a", "a", "b", ".", ".", "*", "*", "+", "-", "?", "(", ")", "()", "(a*)", "(.)", "(%a+)", "^", "$", "%", "[", "]",
  "%a", "%A", "%d", "%s", "%S", "%w", "%p", "%l", "%u", "%c", "%x", "%g", "%(", "%1", "%2", "%0", "%b()", "%baa", "%b",
  "%f[%w]", "%f[^a]", "%f", "[ab]", "[^a]", "[]a]", "[^]]", "[a-]", "[1-b]", "[%a-]", "[%]]", "\0", ".-", "%s*",
}
local REPLACEMENTS = {
  "", "x", "<%0>", "%1%1", "%2", "%%", "%", 7, true, { a = "T", b = false, [1] = 2.5, A = {} },
  function(first, second) return second or first == "a" and 1 end,
}
local PLACES = { 1, 1, 1, 1, 0, 2, 5, 40, -1, -3, -40, math.mininteger, math.maxinteger }

local function all_matches(...)
  local found = {}
  for first, second in string.gmatch(...) do found[#found + 1] = first .. "/" .. tostring(second) end
  return table.concat(found, ",")
end

for _ = 1, 3000 do
  local text, pattern = word(LETTERS, { 0, 1, 3, 6, 12 }), word(ITEMS, { 0, 1, 1, 2, 2, 3, 4, 6 })
  local place, name = pick(PLACES), ("%q %q "):format(text, pattern)
  note(name .. "find " .. place, pcall(string.find, text, pattern, place, pick { false, false, false, true }))
  note(name .. "match " .. place, pcall(string.match, text, pattern, place))
  note(name .. "gmatch " .. place, pcall(all_matches, text, pattern, place))
  note(name .. "gsub", pcall(string.gsub, text, pattern, pick(REPLACEMENTS), pick { 99, 99, 99, 2, 0, -1 }))
end
note("numbers", pcall(string.gsub, 1232, 2, 5))
note("many captures", pcall(string.match, "a", ("()"):rep(33)))
note("deep", pcall(string.match, ("a"):rep(300), ("a?"):rep(300)))
note("long", pcall(function() return #("ab"):rep(5000):gsub("a", function() return "xyz" end) end))

local list = {}
for value = 1, 1000 do
  local place = pick { 0, 1, 2, #list, #list + 1, #list + 2, -1 }
  note("insert " .. place, pcall(table.insert, list, place, value))
  note("append", pcall(table.insert, list, -value))
  note("remove " .. place, pcall(table.remove, list, place))
  while #list > value % 5 do note("pop", pcall(table.remove, list)) end
  note("concat", pcall(table.concat, list, ",", pick { 1, 1, 2 }))
end
note("empty", pcall(table.remove, {}))
note("no table", pcall(table.insert, nil, 1))
note("no value", pcall(table.insert, {}))
return lines
