-- Runs with WASD, jumps with Space and strikes with a click. Whatever the sword hits is sent `on_struck`.

---@class Hero: Behaviour
local Hero = {
  camera = field.entity(),
  speed = field.number(5.5, 0, 20), -- Metres a second
  jump_speed = field.number(8, 0, 20), -- Metres a second
}

function Hero:start()
  self.velocity = vec3(0)
end

---@param dt number
function Hero:update(dt)
  local entity, view = self.entity, quat.euler(0, self.camera.rotation:angles().y, 0)
  local wish = view * vec3(input.axis("move_x"), 0, -input.axis("move_y")):limited(1)
  self.velocity = self.velocity:towards(wish * self.speed, 45 * dt)
  entity:walk(self.velocity)
  if wish:length() > 0.1 then entity.rotation = entity.rotation:towards(quat.looking(wish), 900 * dt) end

  -- The Animator blends Idle, Walk and Run by this speed, whenever no other clip plays.
  entity.Animator.parameter = self.velocity:length()
  if entity.ground and input.pressed("jump") then
    entity:jump(self.jump_speed)
    entity:play_once("Jump", 0.1)
  elseif entity.ground then
    entity:play("", 0.15)
  end
  if input.pressed("attack") and entity.Animator.layer_clip == "" then entity:play_layer("Slash", 0.05) end
end

---The Animator's one event is the moment at which the blow lands.
function Hero:on_animation_event()
  local query = { radius = 1, triggers = true, ignore = self.entity }
  for _, other in ipairs(physics.overlap(self.entity:to_world(vec3(0, 1.1, -1)), query)) do other:send("on_struck") end
end

return Hero
