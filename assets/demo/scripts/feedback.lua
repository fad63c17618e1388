-- What the games show and play when something happens.

local feedback = {}

---Plays a sound, a little different each time.
---@param name string A file in sounds/
---@param position vec3? Without one, it comes from no direction
---@param volume number?
---@param pitch number?
function feedback.sound(name, position, volume, pitch)
  pitch = pitch or 0.92 + 0.16 * math.random()
  sound.play("sounds/" .. name .. ".wav", { position = position, volume = volume, pitch = pitch, near = 9 })
end

---@param direction vec3
---@return quat rotation Turns +Y to `direction`
function feedback.upright(direction)
  local helper = math.abs(direction.y) > 0.9 and vec3(1, 0, 0) or vec3(0, 1, 0)
  return quat.looking(direction, helper) * quat.euler(-90, 0, 0)
end

---@param name string A level in effects/
---@param position vec3
---@param direction vec3? Where its particles fly; upwards if left out
---@return Entity
function feedback.effect(name, position, direction)
  return world.instantiate("effects/" .. name .. ".level.toml", {
    Transform = { position = position, rotation = direction and feedback.upright(direction) },
  })
end

---Words that rise and fade.
---@param text string|integer
---@param position vec3
---@param size number Metres
---@param color vec3?
function feedback.popup(text, position, size, color)
  feedback.effect("popup", position).Text = { text = tostring(text), size = size, color = color }
end

---@return vec3 offset Up to 1 along each axis
function feedback.scatter()
  return vec3(math.random(), math.random(), math.random()) * 2 - vec3(1)
end

---Throws a piece of debris, which soon goes.
---@param name string A level in prefabs/
---@param position vec3
---@param velocity vec3
---@param size number
function feedback.debris(name, position, velocity, size)
  world.instantiate("prefabs/" .. name .. ".level.toml", {
    Transform = { position = position, rotation = quat.euler(0, 0, 360 * math.random()), scale = vec3(size) },
    RigidBody = { velocity = velocity, spin = feedback.scatter() * 500 },
  })
end

return feedback
