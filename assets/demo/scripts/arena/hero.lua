-- The knight: runs, rolls out of harm's way, and chains three blows.

local feedback = require("scripts.feedback")

---@class Hero: Behaviour
local Hero = {
  camera = field.entity(),
  max_health = field.number(100, 1, 1000),
  speed = field.number(5.5, 0, 20), -- Metres a second
  dodge_speed = field.number(11, 0, 30), -- Metres a second, as the roll begins
}

-- `arc` is how far to either side a blow reaches, and `tilt` rolls its trail.
local COMBO = {
  { clip = "Slash", seconds = 0.33, damage = 10, reach = 2.1, arc = 80, push = 4, tilt = 14 },
  { clip = "Backslash", seconds = 0.33, damage = 10, reach = 2.1, arc = 80, push = 4, tilt = 166 },
  { clip = "Whirl", seconds = 0.6, damage = 20, reach = 2.6, arc = 180, push = 10, tilt = 5 },
}
local DODGE_SECONDS = 0.48
-- A press that comes this much too early still counts.
local PATIENCE = 0.3

function Hero:start()
  self.health, self.velocity, self.chain, self.chain_ends, self.safe_until = self.max_health, vec3(0), 0, 0, 0
  self:enter("free", 0)
end

---@param state "free"|"attack"|"dodge"|"hurt"|"over"
---@param seconds number
function Hero:enter(state, seconds)
  self.state, self.remaining = state, seconds
  self.entity.Character.ignores = state == "dodge" and { "enemy" } or {}
  if state == "free" then self.entity:play("", 0.15) else self.entity.Animator.layer_clip = "" end
end

---@param dt number
function Hero:update(dt)
  local view = quat.euler(0, self.camera.script.yaw, 0)
  local wish = view * vec3(input.axis("move_x"), 0, -input.axis("move_y")):limited(1)
  for _, action in ipairs { "attack", "dodge" } do
    if input.pressed(action) then self.wanted, self.wanted_at = action, game.time() end
  end
  if self.wanted and game.time() > self.wanted_at + PATIENCE then self.wanted = nil end

  self.remaining = self.remaining - dt
  if self.state ~= "free" and self.remaining <= 0 then self:enter("free", 0) end
  if self.wanted == "dodge" and (self.state == "free" or self.state == "attack") then
    self:dodge(wish)
  elseif self.wanted == "attack" and self.state == "free" then
    self:attack(wish)
  end
  self:move(wish, dt)
end

---@param wish vec3
---@param dt number
function Hero:move(wish, dt)
  local entity = self.entity
  if self.state == "dodge" then
    self.velocity = self.heading * (self.dodge_speed * (0.35 + 0.65 * self.remaining / DODGE_SECONDS))
  else
    local share = self.state == "free" and 1 or self.state == "attack" and self.on_the_move and 0.45 or 0
    self.velocity = self.velocity:towards(wish * (self.speed * share), (share == 1 and 45 or 22) * dt)
    if self.state == "free" and wish:length() > 0.1 then self.heading = wish:normalized() end
  end
  if self.heading then entity.rotation = entity.rotation:towards(quat.looking(self.heading), 1100 * dt) end
  entity:walk(self.velocity)
  entity.Animator.parameter = self.velocity:length()
end

---@param wish vec3
function Hero:dodge(wish)
  self.wanted, self.heading = nil, wish:length() > 0.1 and wish:normalized() or self.entity.forward
  self.safe_until = game.time() + DODGE_SECONDS
  self:enter("dodge", DODGE_SECONDS)
  self.entity:play_once("Dodge", 0.05)
  feedback.sound("dodge", nil, 0.5)
  feedback.effect("dust", self.entity.position)
end

---@param direction vec3
---@return vec3? offset To the enemy that the player most likely means
function Hero:aim(direction)
  local best, least = nil, 4.5
  for _, enemy in ipairs(world.tagged("enemy")) do
    local offset = (enemy.position - self.entity.position):with_y(0)
    local cost = offset:length() + offset:angle(direction) / 90
    if cost < least then best, least = offset, cost end
  end
  return best
end

---@param wish vec3
function Hero:attack(wish)
  self.chain = game.time() < self.chain_ends and self.chain % #COMBO + 1 or 1
  local blow, direction = COMBO[self.chain], wish:length() > 0.1 and wish or self.entity.forward
  local offset = self:aim(direction)
  self.wanted, self.chain_ends = nil, game.time() + blow.seconds + 0.4
  self.heading = (offset or direction):normalized()
  self:enter("attack", blow.seconds)
  -- On the move, the legs keep running under the blow.
  self.on_the_move = wish:length() > 0.1 and self.chain < #COMBO
  if self.on_the_move then self.entity:play_layer(blow.clip, 0.05) else self.entity:play_once(blow.clip, 0.05) end
  self.velocity = self.heading * (offset and math.min(2.4 * offset:length(), 7) or 3.5)
  feedback.sound("swing", nil, 0.5, 1.25 - 0.14 * self.chain)
end

---@param name string
function Hero:on_animation_event(name)
  if name == "step" then feedback.sound("step", nil, 0.2) end
  if name == "strike" and self.state == "attack" then self:strike(COMBO[self.chain]) end
end

---@param blow table One of COMBO
function Hero:strike(blow)
  local position = self.entity.position
  for turn = 0, blow.arc > 90 and 180 or 0, 180 do
    feedback.effect("slash", position + vec3(0, 1.15, 0)).Transform = {
      rotation = quat.looking(self.heading) * quat.euler(0, turn, blow.tilt), scale = vec3(blow.reach - 0.2),
    }
  end
  for _, enemy in ipairs(world.tagged("enemy")) do
    local offset = (enemy.position - position):with_y(0)
    if offset:length() < blow.reach + enemy.Character.radius and offset:angle(self.heading) <= blow.arc then
      enemy:send("hurt", blow.damage, offset:normalized() * blow.push)
      self.camera:send("shake", blow.damage / 20)
    end
  end
end

---@param damage integer
---@param push vec3
function Hero:hurt(damage, push)
  if self.state == "over" or game.time() < self.safe_until then return end
  self.health, self.velocity, self.safe_until = math.max(self.health - damage, 0), push, game.time() + 0.7
  self:enter("hurt", 0.28)
  self.entity:play_once("Hurt", 0.04)
  self.camera:send("shake", 1.8)
  feedback.sound("hurt")
  feedback.effect("sparks", self.entity.position + vec3(0, 1.2, 0), push:normalized())
  feedback.popup(-damage, self.entity.position + vec3(0, 2, 0), 0.4, vec3(1, 0.1, 0.06))
  world.broadcast("on_hero_hurt", self.health)
  if self.health == 0 then
    self:enter("over", math.huge)
    self.entity:play_once("Fall", 0.05)
    self.camera:send("mourn")
  end
end

---@param amount integer
function Hero:heal(amount)
  self.health = math.min(self.health + amount, self.max_health)
end

function Hero:cheer()
  self:enter("over", math.huge)
  self.entity:play("Cheer", 0.3)
  self.camera:send("admire")
end

return Hero
