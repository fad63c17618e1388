-- Flies with WASD, down and up with Q and E, and faster with Shift.
-- Space switches between looking with the arrow keys and looking with the mouse.

---@class FlyCamera: Behaviour
local FlyCamera = {
  speed = field.number(8, 0, 100), -- Metres a second
  turn_speed = field.number(80, 0, 360), -- Degrees a second, with keys or a stick
  mouse_speed = field.number(0.12, 0, 1), -- Degrees for each pixel that the mouse moves
  clearance = field.number(0.6, 0, 10), -- The least height above terrain, in metres
}

function FlyCamera:start()
  self.pitch, self.yaw = self.entity.rotation:angles():unpack()
end

---@param dt number
function FlyCamera:update(dt)
  if input.pressed("switch_look") then input.capture(not input.is_captured()) end
  if input.is_captured() then
    self:turn(input.axis("mouse_x") * self.mouse_speed, -input.axis("mouse_y") * self.mouse_speed)
  else
    self:turn(input.axis("look_x") * self.turn_speed * dt, input.axis("look_y") * self.turn_speed * dt)
  end

  local camera = self.entity
  local wish = camera.right * input.axis("move_x") + camera.forward * input.axis("move_y")
  wish = (wish + vec3(0, input.axis("rise"), 0)):limited(1)
  local position = camera.position + wish * (self.speed * dt * (input.down("hurry") and 4 or 1))
  local ground = world.ground_height(position.x, position.z)
  camera.position = ground and position:with_y(math.max(position.y, ground + self.clearance)) or position
end

---@param right number Degrees
---@param up number Degrees
function FlyCamera:turn(right, up)
  self.yaw = self.yaw - right
  self.pitch = math.max(-89, math.min(self.pitch + up, 89))
  self.entity.rotation = quat.euler(self.pitch, self.yaw, 0)
end

return FlyCamera
