-- Finds its way to the hero, winds up, and strikes where it has shown that it will.

local feedback = require("scripts.feedback")

---@class Golem: Behaviour
local Golem = {
  health = field.integer(40, 1, 1000),
  damage = field.integer(12, 0, 100),
  points = field.integer(100, 0, 10000),
  speed = field.number(3.2, 0, 10), -- Metres a second
  reach = field.number(1.1, 0, 10), -- How far ahead of it the blow lands
  blast = field.number(1, 0, 10), -- The radius of the blow
  clip = "Punch", -- The blow
  heavy = false, -- A heavy one is neither stopped nor pushed by a hit, and shakes the ground
}

function Golem:start()
  self.hero, self.camera, self.rest = world.find("Hero"), world.find("Camera"), 0
  self.size = self.entity.scale.y
  self:chase()
end

function Golem:chase()
  self.state = "chase"
  self.entity.Agent = { speed = self.speed, radius = self.entity.Character.radius + 0.15, stop_distance = self.reach }
  self.entity:play("", 0.2)
end

---Leaves its character to this script, since an agent would go on steering it.
---@param state "attack"|"reel"
---@param velocity vec3
function Golem:stand(state, velocity)
  self.state, self.velocity, self.entity.Agent = state, velocity, nil
  self:clear_warning()
end

function Golem:clear_warning()
  if self.warning then self.warning:destroy() end
  self.warning = nil
end

---@param dt number
function Golem:update(dt)
  local entity = self.entity
  if self.state ~= "chase" then
    self.velocity = self.velocity:towards(vec3(0), 22 * dt)
    return entity:walk(self.velocity)
  end
  self.rest = self.rest - dt
  entity.Animator.parameter = entity.velocity:length()
  if self.hero.script.state == "over" then return entity:halt() end
  local offset = (self.hero.position - entity.position):with_y(0)
  if offset:length() < self.reach + 0.7 and self.rest <= 0 then return self:wind_up(offset) end
  entity:go_to(self.hero.position)
end

---@param offset vec3 To the hero
function Golem:wind_up(offset)
  self:stand("attack", vec3(0))
  self.spot = self.entity.position + offset:normalized() * self.reach
  self.warning = feedback.effect("warning", self.spot)
  tween(self.warning, { scale = vec3(2 * self.blast, 0.3, 2 * self.blast) }, 0.25, "out")
  tween(self.entity, { rotation = quat.looking(offset) }, 0.15)
  self.entity:play_once(self.clip, 0.1)
  feedback.sound("growl", self.spot, 0.6, 1.4 / self.size)
end

function Golem:on_animation_event()
  if self.state ~= "attack" then return end
  self:clear_warning()
  feedback.sound(self.heavy and "boom" or "swing", self.spot, 0.8, 0.8)
  if self.heavy then
    feedback.effect("blast", self.spot)
    self.camera:send("shake", 1.5)
  end
  if self.hero.position:distance(self.spot) < self.blast + 0.2 then
    self.hero:send("hurt", self.damage, self.entity.forward * (self.heavy and 10 or 6))
  end
end

function Golem:on_animation_finished()
  self.rest = self.state == "attack" and 0.3 + math.random() or 0
  self:chase()
end

---@param damage integer
---@param push vec3
function Golem:hurt(damage, push)
  local entity, away = self.entity, push:normalized()
  local chest = entity.position + vec3(0, self.size, 0)
  self.health = self.health - damage
  feedback.sound("hit", chest, 0.9)
  feedback.effect("sparks", chest - away * (0.4 * self.size), (away + vec3(0, 0.8, 0)):normalized())
  feedback.popup(damage, chest + vec3(0, 0.6 * self.size, 0), 0.2 + damage / 150)
  if self.health <= 0 then return self:crumble(chest, push) end
  if not self.heavy then
    self:stand("reel", push)
    entity:play_once("Hurt", 0.03)
  end
  entity.Material = { emission = vec3(0.55, 0.13, 0.02) }
  wait(0.07)
  entity.Material = nil
end

---@param chest vec3
---@param push vec3
function Golem:crumble(chest, push)
  for _ = 1, 7 do
    local offset = feedback.scatter() * 0.45
    local velocity = push * 0.5 + offset * 6 + vec3(0, 3, 0)
    feedback.debris("chunk", chest + offset * self.size, velocity, self.size * (0.7 + 0.6 * math.random()))
  end
  feedback.sound("crumble", chest)
  feedback.effect("dust", self.entity.position)
  world.broadcast("on_golem_beaten", self.entity.position, self.points, self.heavy)
  self:clear_warning()
  self.entity:destroy()
end

return Golem
