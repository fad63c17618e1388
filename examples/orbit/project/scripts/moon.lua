-- Space turns the moon back. `Orbit` is written in Rust, and is reached like any other component.

---@class Moon: Behaviour
local Moon = {}

function Moon:start()
  wait_until(function() return self.entity.position.z < -2 end)
  print("The moon is behind the planet")
end

function Moon:update()
  if input.pressed("space") then self.entity.Orbit.speed = -self.entity.Orbit.speed end
end

return Moon
