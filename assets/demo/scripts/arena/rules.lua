-- Sends in the waves, keeps the score and the HUD, and ends the game.

local result = require("scripts.menus.result")
local widgets = require("scripts.menus.widgets")

---@class ArenaRules: Behaviour
local Rules = {
  hero = field.entity(),
}

local WAVES = {
  { "golem", "golem", "golem" },
  { "golem", "golem", "golem", "golem", "golem", "golem" },
  { "brute", "golem", "golem", "golem", "golem" },
  { "golem", "golem", "brute", "golem", "golem", "golem", "brute", "golem", "golem" },
}

function Rules:start()
  self.score, self.beaten, self.wave, self.left = 0, 0, 1, #WAVES[1]
  self.flash = hud.sprite { image = "textures/pain.png", stretch = "both", margin = 0, opacity = 0, order = -1 }
  self.health = hud.bar { width = 300, height = 20, max = self.hero.script.max_health, color = "#e5484d" }
  widgets.plate("top_left", hud.text { "Health" }, self.health)
  self.points = hud.text { "0", size = 44, weight = 0.5, color = widgets.GOLD }
  self.progress = hud.text { "" }
  widgets.plate("top_right", self.points, self.progress)
  widgets.hint("attack", "dodge", "pause")
  sound.music("sounds/battle.wav")
  self.fight = task.start(self.send_waves, self)
end

function Rules:send_waves()
  local gates = world.tagged("gate")
  for number, wave in ipairs(WAVES) do
    self.wave, self.left = number, #wave
    widgets.announce(number == #WAVES and "Last wave" or "Wave " .. number)
    sound.play("sounds/horn.wav", { volume = 0.6 })
    for index, kind in ipairs(wave) do
      wait(0.9)
      local gate = gates[(index - 1) % #gates + 1]
      local spot = gate:to_world(vec3(0, 0, -1.6))
      wait_until(function() return #physics.overlap(spot, { radius = 1.2, layers = { "enemy" } }) == 0 end)
      world.instantiate("prefabs/" .. kind .. ".level.toml", {
        Transform = { position = spot, rotation = quat.looking(-gate.forward) },
      })
    end
    wait_until(function() return self.left == 0 end)
    wait(number < #WAVES and 2 or 1)
  end
  self.hero:send("cheer")
  self:on_points(10 * math.floor(self.hero.script.health))
  result("arena", true, "Victory", self.beaten .. " golems beaten", self.score)
end

---@param dt number
function Rules:update(dt)
  local bar = self.health.Bar
  bar.value = bar.value + (self.hero.script.health - bar.value) * 12 * dt
  self.progress.Text.text = ("Wave %d of %d  ·  %d left"):format(self.wave, #WAVES, self.left)
end

---@param points integer
function Rules:on_points(points)
  self.score = self.score + points
  self.points.Text.text = tostring(self.score)
end

---@param position vec3
---@param points integer
---@param heavy boolean
function Rules:on_golem_beaten(position, points, heavy)
  self.beaten, self.left = self.beaten + 1, self.left - 1
  self:on_points(points)
  local prize = (heavy or self.beaten % 7 == 0) and "heart" or "crystal"
  local spot = position:limited(11):with_y(0.8)
  world.instantiate("prefabs/" .. prize .. ".level.toml", { Transform = { position = spot } })
end

---@param health number
function Rules:on_hero_hurt(health)
  self.flash.Widget.opacity = 1
  tween(self.flash.Widget, { opacity = 0 }, 0.35)
  if health > 0 then return end
  self.fight:cancel()
  result("arena", false, "Defeat", "You fell in wave " .. self.wave, self.score)
end

return Rules
