-- Rises on a post in its round, moves to and fro, and flies off when it is hit.

local feedback = require("scripts.feedback")

---@class Target: Behaviour
local Target = {
  round = field.integer(1, 1, 20),
  post = field.number(1.5, 0, 10), -- How far below it the post stands, in metres
  travel = vec3(0, 0, 0), -- How far it moves to either side
  period = field.number(4, 0.5, 60), -- Seconds
}

local RADIUS, BULLSEYE = 0.45, 0.14

function Target:start()
  self.home, self.raised, self.age = self.entity.position, 0, 0
  self.stem = world.spawn { Model = { path = "builtin:cube" }, Material = { color = vec3(0.1, 0.05, 0.02) } }
  self:place()
end

function Target:place()
  local spot = self.home + self.travel * math.sin(2 * math.pi * self.age / self.period)
  local base = self.home.y - self.post
  local length = math.max((spot.y - base + RADIUS + 0.1) * self.raised - RADIUS - 0.1, -RADIUS - 0.1)
  if not self.is_down then self.entity.position = spot:with_y(base + length) end
  self.stem.position = spot:with_y(base + length / 2) - vec3(0, 0, 0.08)
  self.stem.scale = vec3(0.07, math.max(length, 0.001), 0.07)
end

---@param round integer
function Target:on_round(round)
  if round ~= self.round then return end
  wait(0.4 * math.random())
  self.is_up = true
  feedback.sound("knock", self.home, 0.4, 0.7)
  tween(self, { raised = 1 }, 0.4, "back")
end

---@param dt number
function Target:update(dt)
  if self.is_up then self.age = self.age + dt end
  if self.is_up or self.is_down then self:place() end
end

---@param hit Hit
---@param direction vec3
function Target:on_shot(hit, direction)
  local is_bullseye = self.entity:to_local(hit.point):with_z(0):length() < BULLSEYE
  self:fall(direction, is_bullseye)
end

---@param push vec3
function Target:on_blast(push)
  self:fall(push:normalized(), true)
end

---@param direction vec3
---@param is_bullseye boolean
function Target:fall(direction, is_bullseye)
  if not self.is_up then return end
  self.is_up, self.is_down = false, true
  world.broadcast("on_target_hit", self.entity.position, is_bullseye)
  self.entity.Collider.layer = "debris"
  self.entity.RigidBody = { kind = "dynamic", velocity = direction * 3 + vec3(0, 4, 0), spin = vec3(-700, 90, 0) }
  tween(self, { raised = 0 }, 0.5, "in")
  wait(2)
  self.entity.Collider, self.entity.RigidBody = nil, nil
  tween(self.entity, { scale = vec3(0.01) }, 0.3, "in"):wait()
  self.stem:destroy()
  self.entity:destroy()
end

return Target
