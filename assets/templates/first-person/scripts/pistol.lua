-- Fires along the view of the camera that holds it. Whatever it hits is pushed, marked, and sent `on_shot`.

---@class Pistol: Behaviour
local Pistol = {
  flash = field.entity(), -- At the muzzle, with a light
  interval = field.number(0.2, 0.05, 2), -- Seconds between shots
  impulse = field.number(14, 0, 100), -- Newton-seconds
}

---While this waits, it is not called again.
function Pistol:update()
  if not (input.down("fire") or input.pressed("fire")) then return end
  local camera, rest = self.entity.parent, self.entity.rotation
  local hit = physics.cast(camera.world_position, camera.forward, { distance = 200 })
  if hit then
    hit.entity:add_impulse(camera.forward * self.impulse, hit.point)
    hit.entity:send("on_shot")
    self:mark(hit)
  end
  sound.play("sounds/shot.wav", { volume = 0.6 })
  self.flash.scale, self.flash.PointLight.intensity = vec3(1), 0.5
  timer.after(0.05, function() self.flash.scale, self.flash.PointLight.intensity = vec3(0.001), 0 end)
  self.entity:rotate(14, 0, 0)
  tween(self.entity, { rotation = rest }, self.interval, "out"):wait()
end

---@param hit Hit
function Pistol:mark(hit)
  -- A decal looks down its -Y.
  local rotation = quat.looking(hit.normal, vec3(1, 2, 3)) * quat.euler(-90, 0, 0)
  local hole = world.spawn {
    Transform = { position = hit.point, rotation = rotation, scale = vec3(0.25, 0.1, 0.25) },
    Decal = { texture = "textures/bullet_hole.png" },
  }
  if hit.entity.RigidBody then hole:reparent(hit.entity) end
  timer.after(20, function()
    if hole:is_alive() then hole:destroy() end
  end)
end

return Pistol
