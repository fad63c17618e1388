-- Calls the rounds, runs the clock, and keeps the score on the board and the HUD.

local feedback = require("scripts.feedback")
local result = require("scripts.menus.result")
local widgets = require("scripts.menus.widgets")

---@class RangeRules: Behaviour
local Rules = {
  pistol = field.entity(),
  board = field.entity(), -- Its children Score and Status are text on its canvas
  seconds = field.number(100, 1, 600), -- The clock starts with the first hit
}

local MOST_STREAK = 5

function Rules:start()
  self.score, self.streak, self.hits, self.clock, self.rounds = 0, 0, 0, self.seconds, {}
  self.total = #world.tagged("target")
  self.score_text, self.status_text = self.board:find("Score").Text, self.board:find("Status").Text
  self.sight = hud.sprite { image = "textures/sight.png", width = 36, height = 36 }
  self.time = hud.text { "", size = 44, weight = 0.5 }
  self.progress = hud.text { "" }
  widgets.plate("top_left", self.time, self.progress)
  self.multiplier = hud.text { "", anchor = "top_right", size = 44, color = widgets.GOLD, outline = 0.05 }
  self.ammunition = hud.text { "", size = 36, weight = 0.5 }
  widgets.plate("bottom_right", self.ammunition)
  widgets.hint("fire", "reload", "jump", "pause")
  sound.music("sounds/calm.wav")
  self.match = task.start(self.call_rounds, self)
end

function Rules:call_rounds()
  for _, target in ipairs(world.tagged("target")) do
    self.rounds[target.script.round] = (self.rounds[target.script.round] or 0) + 1
  end
  local due = 0
  for round, count in ipairs(self.rounds) do
    self.round, due = round, due + count
    if round > 1 then widgets.announce(round == #self.rounds and "Last round" or "Round " .. round) end
    wait(0.6)
    world.broadcast("on_round", round)
    wait_until(function() return self.hits >= due end)
  end
  self.score = self.score + 100 * math.ceil(self.clock)
  self:finish(true, "Range cleared", math.ceil(self.clock) .. " seconds to spare")
end

---@param won boolean
---@param heading string
---@param summary string
function Rules:finish(won, heading, summary)
  self.is_over = true
  self.sight:hide()
  task.start(result, "range", won, heading, summary, self.score)
end

---@param dt number
function Rules:update(dt)
  if self.hits > 0 and not self.is_over then self:run_clock(dt) end
  local pistol, seconds = self.pistol.script, math.ceil(self.clock)
  self.time.Text.text = ("%d:%02d"):format(seconds // 60, seconds % 60)
  self.progress.Text.text = ("%d of %d targets"):format(self.hits, self.total)
  self.multiplier.Text.text = self.streak > 1 and "Streak ×" .. self.streak or ""
  self.ammunition.Text.text = ("%d / %d"):format(pistol.rounds, pistol.capacity)
  self.score_text.text = ("%05d"):format(self.score)
  if self.hits > 0 then self.status_text.text = ("ROUND %d OF %d"):format(self.round, #self.rounds) end
end

---@param dt number
function Rules:run_clock(dt)
  local before = math.ceil(self.clock)
  self.clock = math.max(self.clock - dt, 0)
  if self.clock < 10 and math.ceil(self.clock) < before then
    self.time.Text.color = vec3(1, 0.1, 0.06)
    feedback.sound("click", nil, 0.7, 1.5)
  end
  if self.clock > 0 then return end
  self.match:cancel()
  self:finish(false, "Time is up", ("%d of %d targets"):format(self.hits, self.total))
end

---@param points integer
---@param position vec3
---@param color vec3?
function Rules:on_points(points, position, color)
  if self.is_over then return end
  self.score = self.score + points
  local size = (color and 0.045 or 0.028) * position:distance(self.pistol.world_position)
  feedback.popup("+" .. points, position + vec3(0, 0.5, 0.8), size, color)
end

---@param position vec3
---@param is_bullseye boolean
function Rules:on_target_hit(position, is_bullseye)
  if self.is_over then return end
  if self.hits == 0 then sound.music("sounds/battle.wav") end
  self.hits, self.streak = self.hits + 1, math.min(self.streak + 1, MOST_STREAK)
  local color = is_bullseye and vec3(0.1, 1.2, 1.6) or vec3(1.6, 1, 0.15)
  self:on_points((is_bullseye and 150 or 100) * self.streak, position, color)
  feedback.sound("ding", nil, 0.6, 2 ^ (self.streak / 6))
  self.sight.Widget = { width = 60, height = 60 }
  tween(self.sight.Widget, { width = 36, height = 36 }, 0.2, "out")
end

function Rules:on_miss()
  self.streak = 0
end

return Rules
