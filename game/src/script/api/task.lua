-- Waiting, timers and tweens. A task yields the number of steps that it wants to sleep.
local host = ...
-- Unlike `error`, it names the script's line and not one of this file.
local fail = host.fail
local yield, is_fiber, RATE = coroutine.yield, host.is_fiber, host.steps_per_second

---@param value any
---@param wanted string
---@param role string
local function expect(value, wanted, role)
  if type(value) ~= wanted or value ~= value then
    fail(("%s must be a %s, not %s"):format(role, wanted, tostring(value)))
  end
end

---@param seconds number
---@return integer
local function steps_in(seconds)
  expect(seconds, "number", "the time")
  -- 0.1 * 60 is a hair above 6.
  return math.ceil(math.max(1, math.min(seconds * RATE - 1e-6, 2 ^ 52)))
end

---@param seconds number?
function wait(seconds)
  if not is_fiber() then fail("a coroutine of your own cannot `wait`; start it with `task.start`") end
  yield(seconds and steps_in(seconds) or 1)
end
local wait = wait

---@param condition function
function wait_until(condition)
  expect(condition, "function", "the condition")
  while not condition() do wait() end
end

---@class Task
---@field package [1] integer
---@field package [2] Entity?
local Task = {}
local TASK = { __index = Task, __metatable = "Task" }

function Task:cancel() host.cancel_task(self[1], self[2]) end

---@return boolean
function Task:is_running() return host.is_task_running(self[1], self[2]) end

function Task:wait()
  while self:is_running() do wait() end
end

---@param body function
---@return Task
local function start(body) return setmetatable({ host.start_task(body) }, TASK) end

task, timer = {}, {}

---@param body function
---@return Task
function task.start(body, ...)
  expect(body, "function", "the task")
  local arguments = table.pack(...)
  return start(function() body(table.unpack(arguments, 1, arguments.n)) end)
end

---@param seconds number
---@param body function
---@return Task
function timer.after(seconds, body)
  local steps = steps_in(seconds)
  expect(body, "function", "what the timer calls")
  return start(function()
    yield(steps)
    body()
  end)
end

---@param seconds number
---@param body function
---@return Task
function timer.every(seconds, body)
  steps_in(seconds)
  expect(body, "function", "what the timer calls")
  return start(function()
    -- Counting from the start keeps the rounding to steps from adding up.
    local slept = 0
    for count = 1, math.maxinteger do
      local steps = math.max(1, steps_in(seconds * count) - slept)
      slept = slept + steps
      yield(steps)
      body()
      host.hold_task()
    end
  end)
end

---@type table<string, fun(t: number): number>
local EASINGS = {
  linear = function(t) return t end,
  ["in"] = function(t) return t * t * t end,
  out = function(t) return 1 - (1 - t) ^ 3 end,
  in_out = function(t) return t * t * (3 - 2 * t) end,
  back = function(t) return 1 + (t - 1) ^ 2 * (2.7 * (t - 1) + 1.7) end,
}

---@param value any
---@return string? kind What the value is, if a tween can move it.
local function blendable(value)
  local kind = type(value) == "userdata" and getmetatable(value) or type(value)
  if kind == "number" or kind == "vec3" or kind == "quat" then return kind end
end

---@param target any
---@param goals table<string, number|vec3|quat>
---@param seconds number
---@param easing string|function|nil
---@return Task
function tween(target, goals, seconds, easing)
  local steps, ease = steps_in(seconds), type(easing) == "function" and easing or EASINGS[easing or "linear"]
  if not ease then fail("the easing must be linear, in, out, in_out, back or a function") end
  expect(goals, "table", "the goals")
  local tracks = {}
  for key, goal in pairs(goals) do
    local from = target[key]
    if getmetatable(from) == "quat" and getmetatable(goal) == "vec3" then goal = quat.euler(goal:unpack()) end
    if not blendable(from) or blendable(from) ~= blendable(goal) then
      fail(("`%s` cannot go from %s to %s"):format(key, tostring(from), tostring(goal)))
    end
    tracks[#tracks + 1] = { key = key, from = from, to = goal }
  end
  return start(function()
    for step = 1, steps do
      yield(1)
      if host.is_gone(target) then return end
      local t = ease(step / steps)
      for _, track in ipairs(tracks) do
        if t == 1 then
          target[track.key] = track.to
        elseif type(track.from) == "number" then
          target[track.key] = track.from + (track.to - track.from) * t
        else
          target[track.key] = track.from:lerp(track.to, t)
        end
      end
    end
  end)
end
