-- Fires along the view. Whatever it hits is sent `on_shot(hit, direction)`.

local feedback = require("scripts.feedback")

---@class Pistol: Behaviour
local Pistol = {
  player = field.entity(),
  flash = field.entity(), -- At the muzzle, with a weak light for the pistol itself
  glare = field.entity(), -- A light further ahead, for the surroundings
  capacity = field.integer(8, 1, 30),
  interval = field.number(0.18, 0.05, 2), -- Seconds between shots
  impulse = field.number(14, 0, 100), -- Newton-seconds
}

local MOST_HOLES = 80
local SOLID = { "default", "glass" }

function Pistol:start()
  self.home, self.rounds, self.holes = self.entity.position, self.capacity, {}
  self.ready_at, self.kick, self.dip = 0, 0, 0
  self:show_flash(false)
end

---@param dt number
function Pistol:late_update(dt)
  local is_wanted = input.down("fire") or input.pressed("fire")
  if game.time() >= self.ready_at then
    if self.rounds == 0 or input.pressed("reload") and self.rounds < self.capacity then
      self:reload()
    elseif is_wanted then
      self:fire()
    end
  end
  self.kick = self.kick * (1 - 13 * dt)
  local phase = math.pi * self.player.script.walked
  local sway = vec3(math.sin(phase), 0.5 * math.cos(2 * phase) + 0.2 * math.sin(2 * game.time()), 0) * 0.004
  self.entity.position = self.home + sway + vec3(0, -0.05 * self.dip, 0.035 * self.kick)
  self.entity.rotation = quat.euler(1 + 14 * self.kick + 38 * self.dip, 5, 35 * self.dip)
end

function Pistol:reload()
  self.ready_at = game.time() + 1
  feedback.sound("reload", nil, 0.5, 1)
  task.start(function()
    tween(self, { dip = 1 }, 0.2, "out")
    wait(0.72)
    self.rounds = self.capacity
    tween(self, { dip = 0 }, 0.25, "back")
  end)
end

---@param is_on boolean
function Pistol:show_flash(is_on)
  self.flash.scale = vec3(is_on and 0.65 + 0.35 * math.random() or 0.001)
  self.flash.PointLight.intensity = is_on and 0.25 or 0
  self.glare.PointLight.intensity = is_on and 14 or 0
  self.flash:rotate(0, 0, 75)
end

function Pistol:fire()
  self.rounds, self.ready_at, self.kick = self.rounds - 1, game.time() + self.interval, 1
  self:show_flash(true)
  timer.after(0.05, function() self:show_flash(false) end)
  feedback.sound("shot", nil, 0.7)
  self.player:send("kick", 1.3)

  local camera = self.entity.parent
  local origin, direction = camera.world_position, camera.forward
  local query = { distance = 100, layers = SOLID, ignore = {} }
  local hit = physics.cast(origin, direction, query)
  while hit and hit.collider.Collider.layer == "glass" do
    hit.entity:send("on_shot", hit, direction)
    table.insert(query.ignore, hit.entity)
    hit = physics.cast(origin, direction, query)
  end
  if not (hit and hit.entity.script) then world.broadcast("on_miss") end
  if not hit then return end
  hit.entity:send("on_shot", hit, direction)
  hit.entity:add_impulse(direction * self.impulse, hit.point)
  feedback.effect("sparks", hit.point + hit.normal * 0.1, hit.normal)
  self:leave_hole(hit)
end

---@param hit Hit
function Pistol:leave_hole(hit)
  local hole = feedback.effect("hole", hit.point, hit.normal)
  hole:rotate(0, 360 * math.random(), 0)
  if hit.entity.RigidBody then hole:reparent(hit.entity) end
  table.insert(self.holes, hole)
  local oldest = #self.holes > MOST_HOLES and table.remove(self.holes, 1)
  if oldest and oldest:is_alive() then oldest:destroy() end
end

return Pistol
